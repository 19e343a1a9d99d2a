//! The models of cores whose packets are [packed](crate::Bus::is_packed) blocks: the software's `ByteCodec`.

use alternant_ref_model::{ByteCodec, Code, Symbol};

use super::{ModelError, Packet, StageModel, Verdict, oracle};
use crate::{Options, Plan};

/// The bytes of `packet`, cut or padded with zeros to so many.
fn bytes(packet: &Packet, length: usize) -> Vec<u8> {
    let given = packet.symbols.iter().map(|&byte| byte as u8);
    given.chain(std::iter::repeat(0)).take(length).collect()
}

fn packet(bytes: Vec<u8>) -> Packet {
    Packet::new(bytes.into_iter().map(Symbol::from).collect())
}

#[derive(Clone)]
pub(in crate::compose) struct BlockEncoder {
    code: Code,
}

impl BlockEncoder {
    pub fn new(plan: &Plan) -> Self {
        Self { code: oracle::textbook(plan.code()) }
    }
}

impl StageModel for BlockEncoder {
    fn answer(&mut self, data: Packet) -> Result<Packet, ModelError> {
        let codec = ByteCodec::new(&self.code)?;
        Ok(packet(codec.encode(&bytes(&data, codec.data_bytes()))?))
    }

    fn boxed_clone(&self) -> Box<dyn StageModel> {
        Box::new(self.clone())
    }
}

#[derive(Clone)]
pub(in crate::compose) struct BlockDecoder {
    code: Code,
    options: Options,
}

impl BlockDecoder {
    pub fn new(plan: &Plan) -> Self {
        Self { code: oracle::textbook(plan.code()), options: plan.options().clone() }
    }
}

impl StageModel for BlockDecoder {
    fn answer(&mut self, given: Packet) -> Result<Packet, ModelError> {
        let (code, codec) = (&self.code, ByteCodec::new(&self.code)?);
        let length = codec.data_bytes() + codec.ecc_bytes();
        let (mut block, mut verdict) = (bytes(&given, length), Verdict::malformed(code));
        if !given.misframed && given.symbols.len() == length {
            let words = codec.correct_words(&mut block)?;
            let failed = words.iter().map(Option::is_none).collect();
            verdict = Verdict { failed, changed: words.into_iter().flatten().sum() };
        }
        // A core restores the bits that fill the last byte, also if the block fails.
        let zeros = vec![0; code.n() * code.frame().interleave()];
        let fill = oracle::block(code, &zeros, true)[length - 1] as u8;
        block[length - 1] = block[length - 1] & !fill | if code.inverted() { fill } else { 0 };
        if self.options.message_only {
            block.truncate(codec.data_bytes());
        }
        let is_open = self.options.low_latency && !verdict.is_ok();
        let unspecified = (0..block.len()).filter(|_| is_open).collect();
        Ok(Packet { unspecified, verdict: Some(verdict), ..packet(block) })
    }

    fn boxed_clone(&self) -> Box<dyn StageModel> {
        Box::new(self.clone())
    }
}
