//! A file as a sequence of stages: header, payload, and whatever follows, again and again.

use alloc::vec::Vec;

use lz78_bitio::{BLOCK, BitReader, FileHeader};

use super::format::{Format, Header};
use super::summary::Summary;
use super::trailer::{MARK, Trailer};
use crate::bits::{Input, Output, Pause};
use crate::dictionary::WordTable;
use crate::error::{Check, Error, Part, Warning};
use crate::lz78::EpochGrid;
use crate::{huffman, lz78, lzw};

#[derive(Clone)]
pub(super) enum Stage {
    Header,
    Lz78(lz78::Decoder),
    Huffman(huffman::Decoder),
    Lzw(lzw::Decoder),
    /// After a stream or its trailer.
    Between,
    /// In the stored form of what should be this `trailer`.
    Trailer {
        trailer: Trailer,
        found: Vec<u8>,
    },
    /// In bytes that are nothing known, since `start`.
    Trailing {
        start: u64,
    },
    Done,
}

/// The stream that is being read, or was last.
#[derive(Clone)]
pub(super) struct Stream {
    pub(super) format: Format,
    pub(super) text: bool,
    /// The offsets of the header and of the payload.
    pub(super) start: u64,
    pub(super) payload: u64,
    /// What its trailer must say, if one may still come.
    pub(super) trailer: Option<Trailer>,
}

impl Stream {
    /// A binary LZ78 stream of which nothing is known but where it starts.
    pub(super) fn lz78(start: u64) -> Self {
        let payload = EpochGrid(start).offset(0);
        Self { format: Format::Lz78, text: false, start, payload, trailer: None }
    }
}

/// What one step did. Output before an error is good as far as anyone can tell.
pub(super) struct Step {
    pub(super) consumed: usize,
    pub(super) produced: usize,
    pub(super) pause: Result<Pause, Error>,
}

#[derive(Clone)]
pub(super) struct Frame {
    pub(super) stage: Stage,
    pub(super) stream: Stream,
    /// LZ78's table, kept from one stream to the next.
    words: Option<WordTable>,
    /// How many bits of the coming input have been read, or are padding.
    pub(super) skip: u64,
    /// The last eight bytes read, the latest lowest. Damage can move a stream's end into its
    /// trailer.
    pub(super) recent: u64,
    /// How many bytes at the end of the input were nothing known.
    pub(super) ignored: u64,
    pub(super) summary: Summary,
    pub(super) max_size: u64,
    /// Whether a Huffman header that states more than `max_size` is an error at once.
    pub(super) limits_stated_size: bool,
    pub(super) single_stream: bool,
}

impl Frame {
    pub(super) fn new() -> Self {
        Self {
            stage: Stage::Header,
            stream: Stream::lz78(0),
            words: None,
            skip: 0,
            recent: 0,
            ignored: 0,
            summary: Summary::default(),
            max_size: u64::MAX,
            limits_stated_size: true,
            single_stream: false,
        }
    }

    pub(super) fn done(&self) -> bool {
        matches!(self.stage, Stage::Done)
    }

    /// Runs the current stage on `bytes`, which are the `last` or not, as far as it gets.
    pub(super) fn step(&mut self, bytes: &[u8], last: bool, room: &mut [u8]) -> Step {
        let bits = BitReader::at(bytes, self.skip);
        let mut input = Input { bits, base: self.summary.compressed, last };
        let mut output = Output { bytes: room, len: 0 };
        let in_payload = matches!(self.stage, Stage::Lz78(_) | Stage::Huffman(_));
        let mut pause = self.run(&mut input, &mut output);

        let allowed = self.max_size.saturating_sub(self.summary.uncompressed);
        if output.len as u64 > allowed {
            (output.len, pause) = (allowed as usize, Err(Error::TooLarge { limit: self.max_size }));
        }
        self.summary.uncompressed += output.len as u64;
        if let Some(trailer) = &mut self.stream.trailer
            && in_payload
        {
            trailer.open.update(&output.bytes[..output.len]);
            if matches!(pause, Ok(Pause::Epoch | Pause::End)) {
                trailer.close();
            }
        }

        let mut position = input.bits.position();
        if pause == Ok(Pause::End) {
            position = position.next_multiple_of(8);
        }
        let consumed = (position / 8).min(bytes.len() as u64) as usize;
        self.skip = position - consumed as u64 * 8;
        self.summary.compressed += consumed as u64;
        self.recent =
            bytes[consumed.saturating_sub(8)..consumed].iter().fold(self.recent, shift_in);

        if in_payload && pause == Ok(Pause::End) {
            self.stage = if self.single_stream { Stage::Done } else { Stage::Between };
            pause = no_mark(self.recent, self.summary.compressed).and(pause);
        }
        Step { consumed, produced: output.len, pause }
    }

    fn run(&mut self, input: &mut Input, output: &mut Output) -> Result<Pause, Error> {
        match &mut self.stage {
            Stage::Header => self.header(input),
            Stage::Lz78(decoder) => {
                decoder.decode(self.words.get_or_insert_default(), input, output)
            }
            Stage::Huffman(decoder) => decoder.decode(input, output),
            Stage::Lzw(decoder) => match decoder.decode(input, output)? {
                Pause::Hungry if input.last => {
                    let warning = Warning::PartialCode { offset: input.offset() };
                    self.summary.warning = (input.bits.remaining() >= 8).then_some(warning);
                    input.bits.skip(input.bits.remaining());
                    self.enter(Stage::Done)
                }
                pause => Ok(pause),
            },
            Stage::Between => self.between(input),
            Stage::Trailer { trailer, found } => {
                let bytes = input.bits.rest();
                let len = bytes.len().min(trailer.size() - found.len());
                found.extend(&bytes[..len]);
                input.skip_bytes(len);
                let (whole, end) =
                    (found.len() == trailer.size(), input.offset() - found.len() as u64);
                if whole || input.last {
                    trailer.verify(found, [self.stream.start, self.stream.payload, end])?;
                }
                if !whole {
                    return input.starved(Part::Trailer);
                }
                self.summary.checksums += u64::from(trailer.unseen.is_empty());
                self.enter(Stage::Between)
            }
            &mut Stage::Trailing { start } => self.trailing(input, start),
            Stage::Done => Ok(Pause::End),
        }
    }

    fn enter(&mut self, stage: Stage) -> Result<Pause, Error> {
        self.stage = stage;
        Ok(Pause::End)
    }

    fn header(&mut self, input: &mut Input) -> Result<Pause, Error> {
        let (bytes, start) = (input.bits.rest(), input.offset());
        if Header::needs_more(bytes) && !input.last {
            return Ok(Pause::Hungry);
        }
        let header @ Header { format, text, .. } = match Header::parse(bytes) {
            Err(Error::Truncated { part, .. }) => return input.starved(part),
            header => header?,
        };
        let stage = match format {
            Format::Lz78 => {
                input.skip_bytes(FileHeader::SIZE);
                Stage::Lz78(lz78::Decoder::new(text))
            }
            Format::Huffman => match huffman::Decoder::new(input)? {
                Some(decoder)
                    if self.limits_stated_size
                        && self.summary.uncompressed.saturating_add(decoder.left)
                            > self.max_size =>
                {
                    return Err(Error::TooLarge { limit: self.max_size });
                }
                Some(decoder) => Stage::Huffman(decoder),
                None => return Ok(Pause::Hungry),
            },
            Format::Lzw => {
                input.skip_bytes(lzw::HEADER);
                Stage::Lzw(lzw::Decoder::new(bytes[lzw::HEADER - 1])?)
            }
        };
        let payload = input.offset();
        let checkable = format != Format::Lzw && !text && !self.single_stream;
        let trailer = checkable.then(|| Trailer::new(&bytes[..(payload - start) as usize]));
        self.stream = Stream { format, text, start, payload, trailer };
        self.summary.add_stream(Some(header));
        self.enter(stage)
    }

    fn between(&mut self, input: &mut Input) -> Result<Pause, Error> {
        if self.stream.text {
            input.skip_bytes(lz78::blanks(input.bits.rest()));
        }
        let (bytes, offset) = (input.bits.rest(), input.offset());
        if bytes.len() < MARK.len() && !input.last {
            return Ok(Pause::Hungry);
        }
        let stage = match self.stream.trailer.take() {
            Some(trailer) if bytes.starts_with(&MARK) => {
                Stage::Trailer { trailer, found: Vec::new() }
            }
            _ if Format::joins(bytes) => Stage::Header,
            _ => Stage::Trailing { start: offset },
        };
        self.enter(stage)
    }

    fn trailing(&mut self, input: &mut Input, start: u64) -> Result<Pause, Error> {
        // An encoder may flush its whole last block. Beyond that, damage made the STOP.
        let limit = if self.stream.format == Format::Lz78 { BLOCK as u64 } else { u64::MAX };
        let mut recent = self.recent;
        for byte in input.bits.rest() {
            if input.offset() - start == limit {
                return Err(Error::DataAfterStop { offset: start });
            }
            input.skip_bytes(1);
            recent = shift_in(recent, byte);
            no_mark(recent, start)?;
        }
        if !input.last {
            return Ok(Pause::Hungry);
        }
        let len = input.offset() - start;
        self.ignored = len;
        self.summary.warning = (len > 1).then_some(Warning::TrailingBytes { offset: start, len });
        self.enter(Stage::Done)
    }
}

fn shift_in(recent: u64, &byte: &u8) -> u64 {
    recent << 8 | u64::from(byte)
}

/// Fails if a trailer's mark has turned up, though the stream that ended at `offset` had none after
/// it.
fn no_mark(recent: u64, offset: u64) -> Result<(), Error> {
    if recent.to_be_bytes() == MARK {
        Err(Error::Checksum { check: Check::Position, offset })
    } else {
        Ok(())
    }
}
