//! Names every public item that has been released, with its signature. If this file stops
//! compiling, a user's program would too. Add new items to it, and never change the old ones.

#![allow(clippy::type_complexity)]

use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::io::{self, BufRead, Cursor, Read, Seek, Write};
use std::num::NonZeroUsize;
use std::ops::Range;
use std::panic::{RefUnwindSafe, UnwindSafe};

type Bytes = &'static [u8];
type File = Cursor<Vec<u8>>;

/// Fails to compile unless each type has the given traits, `Debug` and the auto traits.
macro_rules! implements {
    ([$($bounds:tt)*]: $($type:ty),+) => {{
        fn check<T: Debug + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + $($bounds)*>() {}
        $(check::<$type>();)+
    }};
}

#[test]
fn bitio() {
    use lz78_bitio::{BLOCK, BitReader, BitSink, BitSource, BitWriter, BlockReader};
    use lz78_bitio::{BlockSize, BlockWriter, FileHeader, MAX_WIDTH};

    assert_eq!((BLOCK, MAX_WIDTH, FileHeader::SIZE), (4096_usize, 56_u32, 8_usize));
    const HEADER: [u8; 8] = FileHeader { magic: 1_u32, protection: 2_u16 }.to_bytes();
    const _: FileHeader = FileHeader::from_bytes(HEADER);
    const _: usize = BlockSize::new(BLOCK).unwrap().get();
    const _: u64 = BitReader::new(&HEADER).position() + BitReader::at(&HEADER, 1).remaining();

    let _: fn(&BitReader<'static>) -> Bytes = BitReader::rest;
    let _: fn(&BitReader<'static>) -> u64 = BitReader::peek;
    let _: fn(&mut BitReader<'static>, u64) = BitReader::skip;
    let _: fn(&mut BitReader<'static>, u32) -> Option<u64> = BitReader::read;
    let _: fn(&'static mut [u8]) -> BitWriter<'static> = BitWriter::new;
    let _: fn(&'static mut [u8], u64) -> BitWriter<'static> = BitWriter::at;
    let _: fn(&BitWriter<'static>) -> u64 = BitWriter::position;
    let _: fn(&mut BitWriter<'static>, u64, u32) = BitWriter::write;

    let _: fn(File) -> BlockReader<File> = BlockReader::new;
    let _: fn(File, BlockSize) -> BlockReader<File> = BlockReader::with_size;
    let _: fn(&BlockReader<File>) -> &File = BlockReader::get_ref;
    let _: fn(&mut BlockReader<File>) -> &mut File = BlockReader::get_mut;
    let _: fn(File) -> BlockWriter<File> = BlockWriter::new;
    let _: fn(File, BlockSize) -> BlockWriter<File> = BlockWriter::with_size;
    let _: fn(&BlockWriter<File>) -> &File = BlockWriter::get_ref;
    let _: fn(&mut BlockWriter<File>) -> &mut File = BlockWriter::get_mut;
    let _: fn(BlockWriter<File>) -> io::Result<File> = BlockWriter::finish;

    let _: fn(File) -> BitSource<File> = BitSource::new;
    let _: fn(&BitSource<File>) -> u64 = BitSource::position;
    let _: fn(&mut BitSource<File>, u32) -> io::Result<Option<u64>> = BitSource::read;
    let _: fn(File) -> BitSink<File> = BitSink::new;
    let _: fn(&mut BitSink<File>, u64, u32) -> io::Result<()> = BitSink::write;
    let _: fn(&mut BitSink<File>) -> io::Result<()> = BitSink::try_finish;
    let _: fn(BitSink<File>) -> io::Result<File> = BitSink::finish;

    implements!([Copy + Eq + Hash]: FileHeader);
    implements!([Copy + Eq + Default]: BlockSize);
    implements!([Copy]: BitReader);
    implements!([BufRead + Seek]: BlockReader<File>);
    implements!([Write]: BlockWriter<File>);
    implements!([Sized]: BitSource<File>, BitSink<File>);
}

#[test]
fn core_streams() {
    use lz78_core::huffman::Histogram;
    use lz78_core::{Decoder, Encoder, Error, Format, Header, OptionError, Options};
    use lz78_core::{Progress, Summary, Warning};

    let _: fn(&[u8], &Options) -> Vec<u8> = lz78_core::encode;
    let _: fn(&[u8]) -> Result<Vec<u8>, Error> = lz78_core::decode;
    let _: fn(&Options) -> Encoder = Encoder::new;
    let _: fn(&mut Encoder, &[u8], &mut [u8]) -> Result<Progress, Error> = Encoder::encode;
    let _: fn(&mut Encoder, &mut [u8]) -> Result<Progress, Error> = Encoder::finish;
    let _: Decoder = Decoder::new().max_size(0_u64).single_stream();
    let _: fn(&mut Decoder, &[u8], &mut [u8]) -> Result<Progress, Error> = Decoder::decode;
    let _: fn(&mut Decoder, &mut [u8]) -> Result<Progress, Error> = Decoder::finish;
    let _: fn(&Decoder) -> Summary = Decoder::summary;

    let _: Format =
        Options::new(Format::Lz78).protection(0_u16).histogram(Histogram::new()).format();
    let _: [fn(Options, u32) -> Result<Options, OptionError>; 2] =
        [Options::magic, Options::max_bits];
    let _: [fn(Options) -> Result<Options, OptionError>; 2] = [Options::text, Options::checksum];
    let _: fn(&[u8]) -> Result<Header, Error> = Header::parse;
    const MAGICS: [&[u32]; 3] =
        [Format::Lz78.magics(), Format::Huffman.magics(), Format::Lzw.magics()];
    assert_eq!(MAGICS.map(|magics| magics[0]), [0xBAAD_BAAC, 0xBEEF_BBAD, 0x9D1F]);
    assert_eq!(Header::LOOKAHEAD, 40_usize);

    let _: fn(Header) -> (Format, u32, Option<u16>, bool) =
        |h| (h.format, h.magic, h.protection, h.text);
    let _: fn(Progress) -> (usize, usize, bool) = |p| (p.consumed, p.produced, p.done);
    let _: fn(Summary) -> [u64; 4] = |s| [s.streams, s.checksums, s.compressed, s.uncompressed];
    let _: fn(Summary) -> (Option<Header>, Option<u16>, Option<Warning>) =
        |s| (s.header, s.protection, s.warning);

    implements!([Clone]: Options, Encoder);
    implements!([Clone + Default]: Decoder);
    implements!([Copy + Eq + Hash + Display]: Format);
    implements!([Copy + Eq]: Header);
    implements!([Copy + Eq + Default]: Progress, Summary);
}

#[test]
fn core_errors() {
    use lz78_core::{Check, Code, Error, Format, OptionError, Part, Warning};

    let (offset, format, code) = (0_u64, Format::Lz78, 0_u16 as Code);
    let parts = [Part::Header, Part::Pairs, Part::Tree, Part::Payload, Part::Trailer];
    let checks = [Check::Version, Check::Header, Check::Data, Check::Trailer, Check::Position];
    let errors = [
        Error::Empty,
        Error::Truncated { part: parts[0], offset },
        Error::BadMagic,
        Error::Foreign { name: "gzip" },
        Error::UndefinedCode { code, limit: code, offset },
        Error::DataAfterStop { offset },
        Error::NotADigit { byte: 0_u8, offset },
        Error::DigitCount { offset },
        Error::MalformedTree { offset },
        Error::UnsupportedWidth { bits: 0_u32 },
        Error::Checksum { check: checks[0], offset },
        Error::TooLarge { limit: offset },
        Error::InputChanged,
    ];
    let kinds = errors.map(|error| io::Error::from(error).kind());
    assert_eq!(kinds[..2], [io::ErrorKind::UnexpectedEof; 2]);
    assert_eq!(kinds[2..], [io::ErrorKind::InvalidData; 11]);
    let _ = [Warning::TrailingBytes { offset, len: offset }, Warning::PartialCode { offset }];
    let _ = [
        OptionError::Magic { format, magic: 0_u32 },
        OptionError::FixedMagic,
        OptionError::NoTextForm { format },
        OptionError::Width { bits: 0_u32 },
        OptionError::FixedWidth { format },
        OptionError::NoTrailer,
        OptionError::TextChecksum,
    ];

    implements!([Clone + Eq + std::error::Error]: Error, OptionError);
    implements!([Copy + Eq + std::error::Error]: Check, Warning);
    implements!([Copy + Eq]: Part);
}

#[test]
fn core_parts() {
    use lz78_bitio::{BitReader, BitWriter};
    use lz78_core::huffman::{self, Histogram, Node, PriorityQueue, Tree};
    use lz78_core::lz78::{EMPTY, MAX, NextCode, Pair, START, STOP};
    use lz78_core::lzw::{CLEAR, Codes};
    use lz78_core::{Code, Error, Trie, TrieNode, WordTable};

    assert_eq!([STOP, EMPTY, START, MAX, CLEAR], [0_u16, 1, 2, 65535, 256]);
    let _: Code = Trie::new().root(EMPTY).code();
    let _: fn(&Trie, TrieNode, u8) -> Option<TrieNode> = Trie::step;
    let _: fn(&mut Trie, TrieNode, u8, Code) = Trie::insert;
    let _: fn(&mut Trie) = Trie::reset;
    let _: [WordTable; 2] = [WordTable::new(), WordTable::with_bytes(true)];
    let _: fn(&mut WordTable, Code, u8) -> Option<Code> = WordTable::append;
    let _: fn(&WordTable, Code) -> Option<Vec<u8>> = WordTable::get;
    let _: fn(&mut WordTable) = WordTable::reset;

    let _ = Pair { code: EMPTY, symbol: 0_u8 };
    let _: fn(&mut BitReader, u32) -> Option<Pair> = Pair::read;
    let _: fn(Pair, &mut BitWriter, u32) = Pair::write;
    const _: (Code, u32, bool) =
        (NextCode::new().get(), NextCode::new().width(), NextCode::new().advance());
    let _: fn(u8) -> Result<Codes, Error> = Codes::new;
    let _: [fn(&Codes) -> u32; 2] = [Codes::max_bits, Codes::width];
    let _: fn(&Codes) -> (bool, Code, Option<Code>) = |c| (c.block_mode(), c.limit(), c.vacant());
    let _: fn(&mut Codes, Code) -> u32 = Codes::advance;

    let _: &[bool] = huffman::Code::new().bits();
    let _: fn(&mut huffman::Code, bool) = huffman::Code::push;
    let _: fn(&mut huffman::Code) -> Option<bool> = huffman::Code::pop;
    let _: u64 = Histogram::new().count(0_u8);
    let _: fn(&mut Histogram, &[u8]) = Histogram::add;
    let _: fn(Node, Node) -> Node = Node::join;
    let _: fn(Node) -> Result<u8, Box<[Node; 2]>> = |node| match node {
        Node::Leaf(symbol) => Ok(symbol),
        Node::Inner(children) => Err(children),
    };
    let _: Option<(u64, Node)> = PriorityQueue::new().pop();
    let _: fn(&mut PriorityQueue, u64, Node) = PriorityQueue::push;
    let _: fn(&Histogram) -> Tree = Tree::build;
    let _: fn(&[u8]) -> Result<Tree, Error> = Tree::rebuild;
    let _: fn(&Tree) -> (Vec<u8>, &Node, Vec<(u8, huffman::Code)>) =
        |t| (t.dump(), t.root(), t.codes());

    implements!([Clone + Default]: Trie, WordTable, Histogram, PriorityQueue);
    implements!([Copy + Eq]: TrieNode, Pair, Codes);
    implements!([Copy + Eq + Default]: NextCode);
    implements!([Clone + Eq + Default + Hash + Display]: huffman::Code);
    implements!([Clone + Eq]: Node, Tree);
}

#[test]
fn conveniences() {
    use lz78_bitio::{AutoFinish, BitSink, BlockWriter};
    use lz78_core::io::EncodeWriter;
    use lz78_core::{Error, Format, OptionError, Options};

    let _: fn(BitSink<File>) -> AutoFinish<BitSink<File>> = BitSink::auto_finish;
    let _: fn(BlockWriter<File>) -> AutoFinish<BlockWriter<File>> = BlockWriter::auto_finish;
    let _: fn(EncodeWriter<File>) -> lz78_core::io::AutoFinish<EncodeWriter<File>> =
        EncodeWriter::auto_finish;
    let _: fn(&str) -> Result<Format, OptionError> = str::parse;
    let _: fn(OptionError) -> io::Error = io::Error::from;
    let _: fn(lz78_bitio::BitReader) -> lz78_core::BitReader = |reader| reader;
    let _: fn(lz78_bitio::BitWriter) -> lz78_core::BitWriter = |writer| writer;
    let _ = (Error::MissingHistogram, OptionError::UnknownFormat);

    implements!([Default]: Options);
    implements!([Write + std::ops::DerefMut]: AutoFinish<EncodeWriter<File>>);
}

#[test]
fn core_io() -> io::Result<()> {
    use lz78_core::io::{DecodeReader, EncodeWriter, Loss, SeekReader, Sizes, StreamReader};
    use lz78_core::io::{count, decode, encode, salvage};
    use lz78_core::{Decoder, Error, Format, Options, Summary};

    let (one, mut file) = (NonZeroUsize::MIN, Vec::new());
    let options = Options::new(Format::Huffman).histogram(count(&b"abab"[..], one)?);
    let sizes: Sizes = encode(&b"abab"[..], &mut file, &options, one)?;
    let decoded: Summary = decode(&file[..], io::sink(), Decoder::new(), one)?;
    assert_eq!((sizes.compressed, sizes.uncompressed), (decoded.compressed, 4_u64));
    assert_eq!(salvage(Cursor::new(file), io::sink(), u64::MAX, |_: Loss| {})?, decoded);
    let _: fn(Loss) -> (Error, Range<u64>, Range<u64>) =
        |loss| (loss.cause, loss.input, loss.output);

    let _: fn(File, &Options) -> EncodeWriter<File> = EncodeWriter::new;
    let _: fn(&EncodeWriter<File>) -> &File = EncodeWriter::get_ref;
    let _: fn(&mut EncodeWriter<File>) -> &mut File = EncodeWriter::get_mut;
    let _: fn(&mut EncodeWriter<File>) -> io::Result<()> = EncodeWriter::try_finish;
    let _: fn(EncodeWriter<File>) -> io::Result<File> = EncodeWriter::finish;
    let _: fn(File, u64) -> File = |file, size| DecodeReader::new(file).max_size(size).into_inner();
    let _: fn(&DecodeReader<File>) -> (&File, Summary) = |r| (r.get_ref(), r.summary());
    let _: fn(&mut DecodeReader<File>) -> &mut File = DecodeReader::get_mut;
    let _: fn(File, u64) -> File = |file, size| StreamReader::new(file).max_size(size).into_inner();
    let _: fn(&StreamReader<File>) -> (&File, Summary) = |r| (r.get_ref(), r.summary());
    let _: fn(&mut StreamReader<File>) -> &mut File = StreamReader::get_mut;
    let _: fn(StreamReader<File>) -> StreamReader<File> = StreamReader::verify_trailer;
    let _: fn(File) -> io::Result<SeekReader<File>> = SeekReader::new;
    let _: fn(SeekReader<File>, u64) -> File = |reader, size| reader.max_size(size).into_inner();
    let _: fn(&SeekReader<File>) -> Summary = SeekReader::summary;

    implements!([Write]: EncodeWriter<File>);
    implements!([Read]: DecodeReader<File>, StreamReader<File>);
    implements!([Read + Seek]: SeekReader<File>);
    implements!([Copy + Eq]: Sizes);
    implements!([Clone + Eq + Display]: Loss);
    Ok(())
}
