//! Why a bundle cannot be made.

use alternant_hdl_gen::ModelError;

/// Why a bundle cannot be made.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The software model refused a word or a code.
    #[error(transparent)]
    Model(#[from] alternant_ref_model::Error),
    /// The generator refused a code.
    #[error(transparent)]
    Plan(#[from] alternant_hdl_gen::Error),
    /// The model of a top has no answer to a packet.
    #[error(transparent)]
    TopModel(ModelError),
    /// A circuit is not what its description says.
    #[error("{module} {problem}")]
    #[non_exhaustive]
    Circuit {
        /// The top module.
        module: String,
        /// What is wrong with it.
        problem: String,
    },
}

impl From<ModelError> for Error {
    fn from(error: ModelError) -> Self {
        match error {
            ModelError::Code(error) => Self::Model(error),
            error => Self::TopModel(error),
        }
    }
}

impl From<alternant_testbench::Error> for Error {
    fn from(error: alternant_testbench::Error) -> Self {
        match error {
            alternant_testbench::Error::Model(error) => Self::Model(error),
            alternant_testbench::Error::MissingPort { module, port } => {
                Self::Circuit { module, problem: format!("has no port {port}") }
            }
        }
    }
}
