//! Whole files: which format a stream has, and what may follow it.

use crate::bits::{Reader, pack};
use crate::trailer::{self, MARK};
use crate::{hc, huffman, lz78, lzw};

/// The most bytes after an LZ78 stream that get a warning and not an error.
const LONGEST_TAIL: usize = 4096;

/// Why a file does not decode.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Damage {
    /// It starts with no known magic number.
    Magic,
    /// It ends too soon.
    Truncated,
    /// A code names a word that does not exist yet.
    UndefinedCode,
    /// The `-a` form holds something else where a binary digit or white space belongs.
    Digit,
    /// The Huffman tree is malformed.
    Tree,
    /// The widest `.Z` code is not 9 to 16 bits.
    Width,
    /// Too much follows an LZ78 STOP.
    DataAfterStop,
    /// A checksum trailer is damaged, or does not fit its stream.
    Checksum,
    /// The output passes the caller's limit.
    TooLarge,
}

/// All that decoding a file tells.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Decoded {
    /// The original, or as much of it as came before the damage.
    pub data: Vec<u8>,
    /// What stopped the decoding early.
    pub damage: Option<Damage>,
    /// The number of whole streams.
    pub streams: u64,
    /// The number of checksum trailers that were verified.
    pub checksums: u64,
    /// Whether unexplained bytes follow the last stream.
    pub warning: bool,
}

/// Collects the original.
pub(crate) struct Output {
    data: Vec<u8>,
    limit: u64,
    /// Where each stretch of the current stream starts that has an entry in a trailer.
    stretches: Vec<usize>,
}

impl Output {
    fn new(limit: u64) -> Self {
        Self { data: Vec::new(), limit, stretches: Vec::new() }
    }

    pub(crate) fn expect(&self, size: u64) -> Result<(), Damage> {
        if (self.data.len() as u64).saturating_add(size) > self.limit {
            return Err(Damage::TooLarge);
        }
        Ok(())
    }

    pub(crate) fn write(&mut self, bytes: &[u8]) -> Result<(), Damage> {
        self.expect(bytes.len() as u64).map(|()| self.data.extend(bytes))
    }

    pub(crate) fn begin_stretch(&mut self) {
        self.stretches.push(self.data.len());
    }

    /// The trailer for the `stream` that has just been decoded.
    fn trailer(&self, stream: &[u8]) -> Vec<u8> {
        let mut reader = Reader::new(stream);
        let header = pack((0..payload_bit(stream)).map(|_| reader.bit().unwrap()));
        let bounds = [&self.stretches[..], &[self.data.len()]].concat();
        let entries = bounds.windows(2).map(|ends| trailer::entry(&self.data[ends[0]..ends[1]]));
        trailer::write(&header, &entries.collect::<Vec<_>>(), stream.len() as u64)
    }
}

/// Decodes a file of any format.
pub fn decode(file: &[u8]) -> Decoded {
    decode_at_most(file, u64::MAX)
}

/// Decodes a file of any format, unless that gives more than `limit` bytes.
pub fn decode_at_most(file: &[u8], limit: u64) -> Decoded {
    let (mut output, mut decoded) = (Output::new(limit), Decoded::default());
    decoded.damage = decode_file(file, &mut output, &mut decoded).err();
    Decoded { data: output.data, ..decoded }
}

/// A sound binary LZ78, Huffman or HC `stream`, followed by its checksum trailer.
pub fn with_trailer(stream: &[u8]) -> Vec<u8> {
    let mut output = Output::new(u64::MAX);
    assert_eq!(decode_stream(stream, &mut output), Ok(stream.len()));
    [stream, &output.trailer(stream)].concat()
}

fn magics() -> impl Iterator<Item = [u8; 4]> {
    lz78::MAGICS.into_iter().chain(huffman::MAGICS).map(u32::to_le_bytes)
}

fn starts_stream(file: &[u8]) -> bool {
    magics().any(|magic| file.starts_with(&magic)) || hc::has_header(file)
}

fn is_lz78(file: &[u8]) -> bool {
    lz78::MAGICS.iter().any(|magic| file.starts_with(&magic.to_le_bytes()))
}

/// How many bits of `stream` are its header and any tree.
fn payload_bit(stream: &[u8]) -> usize {
    match stream {
        _ if is_lz78(stream) => 8 * lz78::HEADER_SIZE,
        _ if hc::has_header(stream) => hc::payload_bit(stream),
        _ => 8 * huffman::payload_offset(stream),
    }
}

/// Decodes the stream at the start of `file` and returns its size.
fn decode_stream(file: &[u8], output: &mut Output) -> Result<usize, Damage> {
    output.stretches = vec![output.data.len()];
    let decode = match file {
        _ if is_lz78(file) => lz78::decode,
        _ if hc::has_header(file) => hc::decode,
        _ => huffman::decode,
    };
    Ok(file.len() - decode(file, output)?.len())
}

fn decode_file(mut file: &[u8], output: &mut Output, facts: &mut Decoded) -> Result<(), Damage> {
    if file.starts_with(&lzw::MAGIC) {
        facts.warning = lzw::decode(file, output)?.iter().any(|&byte| byte != 0);
        facts.streams = 1;
        return Ok(());
    }
    if !starts_stream(file) {
        let cut = lzw::MAGIC.starts_with(file)
            || hc::is_cut_header(file)
            || magics().any(|magic| magic.starts_with(file));
        return Err(if cut && !file.is_empty() { Damage::Truncated } else { Damage::Magic });
    }
    loop {
        let mut end = decode_stream(file, output)?;
        facts.streams += 1;
        let mut may_be_padded = !is_lz78(file) && !looks_zeroed(&file[..end]);
        if is_lz78(file) && lz78::is_text(file) {
            end += lz78::blanks(&file[end..]);
        } else if file[end..].starts_with(MARK) {
            end += verify(&file[end..], &output.trailer(&file[..end]))?;
            facts.checksums += 1;
            may_be_padded = true;
        } else if trailer::ends_like_one(&file[..end]) {
            return Err(Damage::Checksum);
        }
        if may_be_padded && file[end..].iter().all(|&byte| byte == 0) {
            return Ok(());
        }
        if !starts_stream(&file[end..]) {
            facts.warning = file.len() - end > 1;
            return check_tail(file, end);
        }
        file = &file[end..];
    }
}

/// Whether the payload of a Huffman `stream` ends in 16 zeros, or is fewer and nothing else.
fn looks_zeroed(stream: &[u8]) -> bool {
    let payload = &stream[payload_bit(stream) / 8..];
    !payload.is_empty() && payload.iter().rev().take(16).all(|&byte| byte == 0)
}

/// Returns the size of `trailer`, if `rest` starts with it.
fn verify(rest: &[u8], trailer: &[u8]) -> Result<usize, Damage> {
    if rest.starts_with(trailer) {
        Ok(trailer.len())
    } else if trailer.starts_with(rest) {
        Err(Damage::Truncated)
    } else {
        Err(Damage::Checksum)
    }
}

/// Judges the bytes from `end` on, which are no stream. A mark that ends among them belongs to a
/// trailer that damage has parted from its stream.
fn check_tail(file: &[u8], end: usize) -> Result<(), Damage> {
    let allowed = if is_lz78(file) { file.len().min(end + LONGEST_TAIL) } else { file.len() };
    if (end + 1..=allowed).any(|at| file[..at].ends_with(MARK)) {
        Err(Damage::Checksum)
    } else if allowed < file.len() {
        Err(Damage::DataAfterStop)
    } else {
        Ok(())
    }
}
