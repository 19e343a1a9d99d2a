//! The stages of the decoder that know the layout of a word. What one tells another travels with the
//! word as its tag, through stages that cannot look into it.

mod admission;
pub(crate) mod clean_words;
pub(crate) mod code_parameters;
mod entry;
mod framer;
mod interleave;
mod message;
mod paths;
mod search_control;
mod totals;
mod turns;
mod undo_mask;
pub(crate) mod verdict;

pub(crate) use self::clean_words::skip_clean_words;
pub(crate) use self::code_parameters::select_code_parameters;
pub(crate) use self::entry::entry;
pub(crate) use self::framer::framer;
pub(crate) use self::interleave::by_word;
pub(crate) use self::message::{drop_zeros, message};
pub(crate) use self::paths::by_datapath;
pub(crate) use self::search_control::search_control;
pub(crate) use self::totals::totals;
pub(crate) use self::turns::turns;
pub(crate) use self::undo_mask::undo_mask;
pub(crate) use self::verdict::verdict;
use super::links::Beats;
use crate::circuit::{Signal, ports};
use crate::stream::{Link, Marks};

ports! {
    /// What a stage before the framer has found out about a beat.
    #[derive(Default)]
    pub(crate) struct Hints {
        /// with last: the packet broke a rule of the ports
        malformed: Option<Signal>,
        /// its lanes in the head of the word: the message, or else the zeros in front of an aligned word
        head: Option<Signal>,
        /// what was added to its symbols when they were sent
        mask: Option<Signal>,
    }

    /// The last beat that has some of the head of a word.
    pub(crate) struct Head {
        /// that beat, as a state of the beat counter
        beat: Signal,
        /// its lanes in the head
        lanes: Signal,
    }

    /// Where a word of variable length ended.
    pub(crate) struct End {
        /// the word's last beat, as a state of the beat counter
        beat: Signal,
        /// the lanes of that beat that are in use
        keep: Signal,
    }

    /// The tag of a word.
    #[derive(Default)]
    pub(crate) struct WordTag {
        /// the word's length was wrong
        malformed: Option<Signal>,
        /// where it ended
        end: Option<End>,
        /// the sum of all its symbols, for the overall parity symbol
        parity: Option<Signal>,
        /// what they put of the punctured symbols outside the alphabet
        residue: Option<Signal>,
        /// its last beat before the padding, as a state of the beat counter
        unpadded: Option<Signal>,
        /// where its head ends
        head: Option<Head>,
        /// in the search: the lanes of the beat that have a message symbol
        message: Option<Signal>,
        /// the number of its code
        code: Option<Signal>,
    }

    /// What the framer gives besides its beats.
    #[derive(Default)]
    pub(crate) struct Lanes {
        /// its lanes in use
        keep: Option<Signal>,
        /// its lanes in the head of the word
        head: Option<Signal>,
        /// what was added to its symbols when they were sent
        mask: Option<Signal>,
    }

    /// A received beat on its way into the buffer.
    pub(crate) struct Stored {
        /// the next clock brings a beat for the buffer
        claim: Signal,
        /// its symbols, lane 0 lowest
        symbols: Signal,
        /// for a report: how the bits that the code ignores differ from those that come out
        ignored: Option<Signal>,
        /// its lanes in use
        keep: Option<Signal>,
        /// it ends a word
        last: Signal,
        /// it ends the packet; any beats up to last are padding
        ends: Option<Signal>,
        /// a clock ahead: the word of one of several codes that ends now
        ending: Option<Ending>,
    }

    pub(crate) struct Ending {
        /// a word goes on to the solver in the next clock
        valid: Signal,
        /// the number of its code
        code: Option<Signal>,
    }

    /// The words that have ended, where the framer may have to hold the next back.
    pub(crate) struct Load {
        /// the buffer has no room for the verdict of another word
        crowded: Signal,
        /// a word has not been searched to its end
        searching: Signal,
    }

    /// The buffer's answer.
    pub(crate) struct Credit {
        /// the buffer will be full after this clock
        filling: Signal,
        /// the words that have ended
        load: Option<Load>,
    }
}

/// What the framer is told beside a beat.
pub(crate) type Hinted = (Marks, Hints);

/// The beats as they came, cut into words.
pub(crate) type Received = (Beats<WordTag>, Lanes);

/// From the framer to the buffer.
pub(crate) type Store = Link<Stored, Credit>;
