//! A file as a sequence of stages: header, payload, and whatever follows, again and again.

use alloc::vec::Vec;

use lz78_bitio::FileHeader;

use super::ending::{Recent, Trailing, partial_code};
use super::format::{Format, Header};
use super::summary::Summary;
use super::trailer::{FOOT, MARK, Trailer};
use crate::bits::{Input, Output, Pause};
use crate::dictionary::WordTable;
use crate::error::{Check, Error, Part};
use crate::huffman::Head;
use crate::lz78::EpochGrid;
use crate::{huffman, lz78, lzw};

#[derive(Clone)]
pub(super) enum Stage {
    Header,
    Lz78(lz78::Decoder),
    Huffman(huffman::Decoder),
    Lzw(lzw::Decoder),
    /// Where a trailer may come.
    AfterStream,
    /// In the stored form of what should be this `trailer`.
    Trailer {
        trailer: Trailer,
        found: Vec<u8>,
    },
    /// Where another stream may come.
    Between,
    Trailing(Trailing),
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
    /// Zeros after it cannot be lost data.
    pub(super) may_be_padded: bool,
}

impl Stream {
    /// A binary LZ78 stream of which nothing is known but where it starts.
    pub(super) fn lz78(start: u64) -> Self {
        let payload = EpochGrid(start).offset(0);
        Self {
            format: Format::Lz78,
            text: false,
            start,
            payload,
            trailer: None,
            may_be_padded: false,
        }
    }
}

/// How much of the input is to be read.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Extent {
    Stream,
    #[cfg(feature = "std")]
    StreamAndTrailer,
    File,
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
    pub(super) recent: Recent,
    /// How many bytes at the end of the input were nothing known.
    pub(super) ignored: u64,
    pub(super) summary: Summary,
    pub(super) max_size: u64,
    /// Whether a Huffman header that states more than `max_size` is an error at once.
    pub(super) limits_stated_size: bool,
    pub(super) extent: Extent,
}

impl Frame {
    pub(super) fn new() -> Self {
        Self {
            stage: Stage::Header,
            stream: Stream::lz78(0),
            words: None,
            skip: 0,
            recent: Recent::NONE,
            ignored: 0,
            summary: Summary::default(),
            max_size: u64::MAX,
            limits_stated_size: true,
            extent: Extent::File,
        }
    }

    pub(super) fn done(&self) -> bool {
        matches!(self.stage, Stage::Done)
    }

    /// Runs the current stage on `bytes`, which are the `last` or not, as far as it gets.
    pub(super) fn step(&mut self, bytes: &[u8], last: bool, room: &mut [u8]) -> Step {
        let mut input = Input::new(bytes, self.skip, self.summary.compressed, last);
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

        if in_payload && pause == Ok(Pause::End) {
            input.bits.skip(input.bits.position().wrapping_neg() % 8);
        }
        let consumed;
        (consumed, self.skip) = input.consumed();
        self.summary.compressed += consumed as u64;
        self.recent.push(&bytes[..consumed]);

        if in_payload && pause == Ok(Pause::End) {
            let len = self.summary.compressed - self.stream.payload;
            self.stream.may_be_padded =
                self.stream.format.is_huffman() && !self.recent.look_zeroed(len);
            self.stage =
                if self.extent == Extent::Stream { Stage::Done } else { Stage::AfterStream };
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
                    self.summary.warning = partial_code(input);
                    input.bits.skip(input.bits.remaining());
                    self.enter(Stage::Done)
                }
                pause => Ok(pause),
            },
            Stage::AfterStream => self.after_stream(input),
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
                self.stream.may_be_padded = true;
                self.enter(Stage::Between)
            }
            Stage::Between => self.between(input),
            Stage::Trailing(trailing) => {
                trailing.read(input)?;
                if !input.last {
                    return Ok(Pause::Hungry);
                }
                (self.ignored, self.summary.warning) =
                    (trailing.len(input), trailing.warning(input));
                self.enter(Stage::Done)
            }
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
            Format::Huffman | Format::Hc => {
                let read = if format == Format::Hc { Head::read_hc } else { Head::read };
                let Some(head) = read(input)? else { return Ok(Pause::Hungry) };
                let total = self.summary.uncompressed.saturating_add(head.size);
                if self.limits_stated_size && total > self.max_size {
                    return Err(Error::TooLarge { limit: self.max_size });
                }
                Stage::Huffman(huffman::Decoder::new(head, input))
            }
            Format::Lzw => {
                input.skip_bytes(lzw::HEADER);
                Stage::Lzw(lzw::Decoder::new(
                    lzw::Codes::new(bytes[lzw::HEADER - 1])?,
                    input.offset(),
                ))
            }
        };
        let payload = input.offset();
        let header_bits = 8 * (payload - start) + input.bits.position() % 8;
        let checkable = format != Format::Lzw && !text && self.extent != Extent::Stream;
        let trailer = checkable.then(|| Trailer::new((bytes, header_bits)));
        self.stream = Stream { format, text, start, payload, trailer, may_be_padded: false };
        self.summary.add_stream(Some(header));
        self.enter(stage)
    }

    fn after_stream(&mut self, input: &mut Input) -> Result<Pause, Error> {
        if self.stream.text {
            input.skip_bytes(lz78::blanks(input.bits.rest()));
        }
        // Where what follows is not ours to consume, one byte has to tell.
        let mark = if self.extent == Extent::File { &MARK[..] } else { &MARK[..1] };
        let bytes = input.bits.rest();
        if bytes.len() < mark.len() && !input.last {
            return Ok(Pause::Hungry);
        }
        match self.stream.trailer.take() {
            Some(trailer) if bytes.starts_with(mark) => {
                self.enter(Stage::Trailer { trailer, found: Vec::new() })
            }
            _ if self.recent.is_foot() && input.offset() - self.stream.start >= FOOT as u64 => {
                Err(Error::Checksum { check: Check::Position, offset: input.offset() })
            }
            _ => self.enter(Stage::Between),
        }
    }

    fn between(&mut self, input: &mut Input) -> Result<Pause, Error> {
        let Stream { format, may_be_padded, .. } = self.stream;
        match input.bits.rest() {
            _ if self.extent != Extent::File => self.enter(Stage::Done),
            bytes if Format::joining(bytes).is_some() => self.enter(Stage::Header),
            bytes if bytes.len() < MARK.len() && !input.last => Ok(Pause::Hungry),
            _ => {
                let trailing = Trailing::new(input.offset(), format, may_be_padded, &self.recent);
                self.enter(Stage::Trailing(trailing))
            }
        }
    }
}
