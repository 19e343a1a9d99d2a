//! `encode` and `decode` of a link: from messages to the bytes of a line, and from a capture back.

use alternant_ref_model::{Code, LinkEvent, Receiver, Transmitter, Verdict};

use super::word_files::{WordFiles, kept_input};
use crate::error::{Error, Result};
use crate::output::{Output, note};

/// The bytes of a capture that are read at a time.
const PIECE_BYTES: usize = 1 << 14;

pub fn encode(code: &Code, files: &WordFiles) -> Result<()> {
    let mut transmitter = Transmitter::new(code)?;
    let (mut input, mut output, _) = files.open()?;
    let (size, mut message, mut offset) = (transmitter.message_bytes(), Vec::new(), 0);
    loop {
        input.read_into(&mut message, size)?;
        if message.is_empty() {
            break;
        }
        let line = transmitter.send_bytes(&message);
        output.write(
            &line.map_err(|e| Error::in_file(input.name(), format!("byte {offset}: {e}")))?,
        )?;
        offset += size as u64;
    }
    match offset {
        0 => note("note: the input holds no messages"),
        _ => output.write(&transmitter.flush_bytes())?,
    }
    output.finish()
}

pub fn decode(code: &Code, files: &WordFiles, message_only: bool) -> Result<()> {
    let mut receiver = Receiver::new(code)?;
    let (mut input, mut output, loss) = files.open()?;
    let (mut report, mut piece) = (Report { message_only, ..Report::default() }, Vec::new());
    loop {
        input.read_into(&mut piece, PIECE_BYTES)?;
        report.bytes += piece.len() as u64;
        let events = if piece.is_empty() { receiver.finish() } else { receiver.receive(&piece) };
        events.into_iter().try_for_each(|event| report.take(event, &receiver, &mut output))?;
        if piece.is_empty() {
            break;
        }
    }
    let verdict = report.finish(code, input.name());
    match (verdict, loss) {
        (Err(failure), Some(loss)) => Err(kept_input(&failure, &output, loss)),
        // An output file is not replaced by nothing.
        (Err(failure), None) if report.frames == 0 => Err(failure),
        (verdict, _) => output.finish().and(verdict),
    }
}

/// What became of a capture so far.
#[derive(Default)]
struct Report {
    message_only: bool,
    bytes: u64,
    frames: u64,
    changed: u64,
    failed: u64,
    doubtful: u64,
    losses: u64,
    /// Good frames whose message has bits that its bytes do not hold.
    truncated: u64,
    first_failure: Option<u64>,
    /// Where the last loss of lock was, if it cut frames off.
    open_cut: Option<u64>,
    /// The first such loss after which the line went on. The end of a line cuts only its filler.
    first_cut: Option<u64>,
}

fn offset(bit: u64) -> String {
    format!("bit {bit} (byte {})", bit / 8)
}

impl Report {
    fn take(&mut self, event: LinkEvent, receiver: &Receiver, output: &mut Output) -> Result<()> {
        match event {
            LinkEvent::Locked { bit, inverted, .. } => {
                self.first_cut = self.first_cut.or(self.open_cut.take());
                note(format!(
                    "locked at {}{}",
                    offset(bit),
                    if inverted { ", inverted" } else { "" }
                ));
            }
            LinkEvent::LockLost { bit, cuts_frames, .. } => {
                self.losses += 1;
                self.open_cut = cuts_frames.then_some(bit);
                note(format!("lost the lock at {}", offset(bit)));
            }
            LinkEvent::Frame(frame) => {
                self.frames += 1;
                self.changed += frame.changed as u64;
                if frame.verdict != Verdict::Good {
                    self.failed += 1;
                    self.doubtful += u64::from(frame.verdict == Verdict::Doubtful);
                    self.first_failure.get_or_insert(frame.bit);
                } else if self.message_only && !receiver.bytes_hold_message(&frame) {
                    self.truncated += 1;
                }
                output.write(&match self.message_only {
                    true => receiver.message_bytes(&frame),
                    false => receiver.frame_bytes(&frame),
                })?;
            }
            _ => {}
        }
        Ok(())
    }

    /// Prints the counts, and gives the reason for an exit status of 1 if there is one.
    fn finish(&self, code: &Code, name: &str) -> Result<()> {
        let Self { frames, changed, failed, losses, .. } = self;
        if self.bytes == 0 {
            note("note: the input holds no frames");
            return Ok(());
        } else if *frames == 0 {
            return Err(Error::Failed(format!("{name}: {}", nothing_found(code, self.bytes))));
        }
        note(format!(
            "frames: {frames}, symbols corrected: {changed}, failed: {failed}, losses of lock: {losses}"
        ));
        if self.truncated > 0 {
            note(format!(
                "warning: a message is no whole number of bytes, and {} frames have data in the first \
                 bits, which --message-only leaves out",
                self.truncated
            ));
        }
        let doubts = match self.doubtful {
            0 => String::new(),
            count => format!(
                "; {count} of them decode, but a slip, a change of polarity, a dead line or a lost \
                 packet may have made them of another message"
            ),
        };
        match (self.first_failure, self.first_cut) {
            (Some(bit), _) => Err(Error::Failed(format!(
                "{failed} of {frames} frames failed, the first at {}{doubts}",
                offset(bit)
            ))),
            (None, Some(bit)) => Err(Error::Failed(format!(
                "the frames that had begun when the lock was lost at {} are missing",
                offset(bit)
            ))),
            (None, None) => Ok(()),
        }
    }
}

fn nothing_found(code: &Code, bytes: u64) -> String {
    let (sync, has_packets) = code.link().map_or((&[][..], false), |l| (l.sync(), l.dvb_packets()));
    let marker = match sync {
        [] if has_packets => "sync byte 47 or b8".to_owned(),
        [] => return format!("its {bytes} bytes hold no whole frame"),
        sync => sync.iter().map(|byte| format!("{byte:02x}")).collect::<Vec<_>>().join(" "),
    };
    format!(
        "found no marker ({marker}) with a whole frame after it in {bytes} bytes, at any bit and in \
         either polarity; a capture has eight bits of the line in each byte, and `alternant identify \
         --format raw` looks for other markers"
    )
}
