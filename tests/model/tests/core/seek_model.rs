//! Runs a random sequence of reads and seeks on a `SeekReader`, and compares each result with a
//! plain byte string. The file may be damaged, and its input may fail or be unable to seek.
//!
//! Every decision comes from a [`Choose`], so a seeded test and the `seek` fuzz target share this.

use std::cell::Cell;
use std::io::{self, Cursor, ErrorKind, Read, Seek, SeekFrom};

use lz78_core::io::{DecodeReader, SeekReader};
use lz78_core::{Error, Format, Options, encode};
use lz78_model::data;
use lz78_model::lz78::EPOCH_BYTES;

/// Returns a number below its argument.
pub(crate) type Choose<'a> = &'a mut dyn FnMut(usize) -> usize;

/// The kind of the failures that the input is made to have.
const INJECTED: ErrorKind = ErrorKind::TimedOut;

/// An undamaged file and its original.
pub(crate) struct Sample {
    name: String,
    file: Vec<u8>,
    original: Vec<u8>,
    /// Every stream is LZ78 with a checksum trailer, so a seek must never give a wrong byte.
    is_indexed: bool,
}

/// A file in each format, and files of joined streams, for an original of each of these `sizes`.
pub(crate) fn samples(sizes: &[usize]) -> Vec<Sample> {
    let [lz78, huffman, hc, lzw] =
        [Format::Lz78, Format::Huffman, Format::Hc, Format::Lzw].map(Options::new);
    let checksum = |options: &Options| options.clone().checksum().unwrap();
    let kinds = [
        ("indexed LZ78", vec![checksum(&lz78)]),
        ("indexed LZ78, joined", vec![checksum(&lz78); 3]),
        ("LZ78", vec![lz78.clone()]),
        ("LZ78 as text", vec![lz78.clone().text().unwrap()]),
        ("Huffman", vec![huffman.clone()]),
        ("Huffman with a checksum", vec![checksum(&huffman)]),
        ("HC", vec![hc.clone()]),
        ("joined", vec![hc, lz78, checksum(&huffman)]),
        (".Z", vec![lzw.clone()]),
        (".Z of 10 bits", vec![lzw.max_bits(10).unwrap()]),
    ];
    let mut samples = Vec::new();
    for &size in sizes {
        let original =
            [data::noise(1, size / 2), vec![0; size / 4], data::text(2, size / 4)].concat();
        for (name, streams) in &kinds {
            let bound = |index| original.len() * index / streams.len();
            let encode_part =
                |(index, options)| encode(&original[bound(index)..bound(index + 1)], options);
            samples.push(Sample {
                name: format!("{name}, {size} bytes"),
                file: streams.iter().enumerate().flat_map(encode_part).collect(),
                original: original.clone(),
                is_indexed: name.starts_with("indexed"),
            });
        }
    }
    samples
}

/// Damages one of `samples` or leaves it alone, and checks `count` random operations on it.
pub(crate) fn check_random_sequence(samples: &[Sample], count: usize, choose: Choose) {
    let sample = &samples[choose(samples.len())];
    let (mut file, mut flipped_at) = (sample.file.clone(), None);
    match choose(4) {
        0 | 1 => {}
        2 => file.truncate(choose_offset(file.len(), choose)),
        _ => {
            let at = choose_offset(file.len(), choose);
            file[at] ^= 1 << choose(8);
            flipped_at = Some(at);
        }
    }
    let limit = if choose(4) == 0 { choose(sample.original.len() + 2) as u64 } else { u64::MAX };
    let seeking = [Seeking::Works, Seeking::Works, Seeking::OnlyTell, Seeking::None][choose(4)];
    let max_read = [usize::MAX, 1 + file.len() / 50][choose(2)];
    let is_lazy = seeking != Seeking::Works || choose(2) == 0;
    let mut log = format!(
        "{}: {} bytes left, flipped {flipped_at:?}, limit {limit}, {seeking:?}, lazy {is_lazy}",
        sample.name,
        file.len()
    );

    let in_order = Expected::when_read_in_order(&file).limited_to(limit);
    let with_index = flipped_at
        .filter(|_| sample.is_indexed)
        .map(|at| Expected::when_verified(sample, at).limited_to(limit));
    let calls_before_failure = Cell::new(None);
    let input = TestInput {
        file: Cursor::new(&file),
        seeking,
        max_read,
        calls_before_failure: &calls_before_failure,
    };
    let reader = if is_lazy { Ok(SeekReader::lazy(input)) } else { SeekReader::new(input) };
    let Ok(mut reader) = reader.map(|reader| reader.max_size(limit)) else {
        return assert!(in_order.errors_from.is_some(), "{log}: cannot be opened");
    };

    let (mut position, mut has_index) = (0, !is_lazy);
    for _ in 0..count {
        let operation = Operation::choose(position, sample.original.len(), choose);
        let failure = (choose(4) == 0).then(|| choose(6));
        calls_before_failure.set(failure);
        let result = operation.run(&mut reader);
        let input_failed = failure.is_some() && calls_before_failure.take().is_none();
        let summary = result.as_ref().map(|(position, bytes)| (position, bytes.len()));
        log += &format!("\n{operation:?} at {position}, failure {failure:?}: {summary:?}");

        // Until a lazy reader has looked for the index, it gives what reading in order gives.
        let candidates = match &with_index {
            Some(with_index) if has_index => vec![with_index],
            Some(with_index) => vec![with_index, &in_order],
            None => vec![&in_order],
        };
        let is_allowed = match &result {
            Err(error) if input_failed => error.kind() == INJECTED,
            Ok(_) if input_failed => false,
            Err(error) if SEEK_REFUSALS.contains(&error.kind()) => operation.needs_seek(position),
            _ => candidates.iter().any(|expected| expected.allows(position, operation, &result)),
        };
        assert!(is_allowed, "{log}");

        if let Ok((new_position, _)) = result {
            let has_seeked = matches!(operation, Operation::Seek(_)) && new_position != position;
            has_index |= has_seeked && seeking == Seeking::Works;
            position = new_position;
        }
        assert_eq!(reader.stream_position().unwrap(), position, "{log}");
    }
}

/// An offset below `len`. Most of a format's rules concern the start and the end of a file.
fn choose_offset(len: usize, choose: Choose) -> usize {
    match choose(4) {
        0 => choose(len.min(40)),
        1 => len - 1 - choose(len.min(100)),
        _ => choose(len),
    }
}

#[derive(Clone, Copy, Debug)]
enum Operation {
    Read(usize),
    Seek(SeekFrom),
}

/// The position after an operation, and the bytes that it read.
type OperationResult = io::Result<(u64, Vec<u8>)>;

impl Operation {
    fn choose(position: u64, size: usize, choose: Choose) -> Self {
        let distance = choose(size + 2) >> choose(3).pow(3);
        match choose(8) {
            0 => Self::Seek(SeekFrom::Start(choose(size + 10) as u64)),
            1 => Self::Seek(SeekFrom::Current(distance as i64)),
            2 => Self::Seek(SeekFrom::Current(-(position.min(distance as u64) as i64))),
            3 => Self::Seek(SeekFrom::End(1 - distance as i64)),
            _ => Self::Read(1 + distance),
        }
    }

    fn run(self, reader: &mut (impl Read + Seek)) -> OperationResult {
        match self {
            Self::Seek(to) => Ok((reader.seek(to)?, Vec::new())),
            Self::Read(len) => {
                let mut bytes = vec![0; len];
                let len = reader.read(&mut bytes)?;
                bytes.truncate(len);
                Ok((reader.stream_position()?, bytes))
            }
        }
    }

    /// Whether this cannot be done by reading forwards from `position`.
    fn needs_seek(self, position: u64) -> bool {
        match self {
            Self::Read(_) => false,
            Self::Seek(SeekFrom::Start(target)) => target < position,
            Self::Seek(SeekFrom::Current(offset)) => offset < 0,
            Self::Seek(SeekFrom::End(_)) => true,
        }
    }
}

/// What a reader must give.
struct Expected {
    /// Every byte that is read must be the byte that this has at the same position.
    data: Vec<u8>,
    /// A read may fail from this position on.
    errors_from: Option<u64>,
    /// The end of `data` may be reported as the end of the file, rather than as an error.
    may_end: bool,
    /// Any seek may fail, because looking for the index can find a damaged trailer.
    seeks_may_fail: bool,
}

impl Expected {
    /// What `DecodeReader` gives. Other tests compare that with the naive model.
    fn when_read_in_order(file: &[u8]) -> Self {
        let mut data = Vec::new();
        let failed = DecodeReader::new(file).read_to_end(&mut data).is_err();
        let errors_from = failed.then_some(data.len() as u64);
        Self { data, errors_from, may_end: !failed, seeks_may_fail: failed }
    }

    /// The true original, with errors allowed from the epoch that holds the byte `flipped_at`.
    fn when_verified(sample: &Sample, flipped_at: usize) -> Self {
        let before_epoch = &sample.file[..flipped_at.saturating_sub(EPOCH_BYTES)];
        let errors_from = Some(Self::when_read_in_order(before_epoch).data.len() as u64);
        Self { data: sample.original.clone(), errors_from, may_end: true, seeks_may_fail: true }
    }

    fn limited_to(mut self, limit: u64) -> Self {
        if self.data.len() as u64 > limit {
            self.data.truncate(limit as usize);
            self.errors_from = Some(self.errors_from.map_or(limit, |from| from.min(limit)));
            self.may_end = false;
        }
        self
    }

    fn allows(&self, position: u64, operation: Operation, result: &OperationResult) -> bool {
        let mut cursor = Cursor::new(&self.data);
        cursor.set_position(position);
        let from_cursor = operation.run(&mut cursor);
        let is_damage = |error: &io::Error| error.get_ref().is_some_and(|e| e.is::<Error>());
        match (operation, result) {
            (Operation::Read(_), Ok((end, bytes))) => {
                let (_, available) = from_cursor.unwrap();
                let is_end = available.is_empty() && self.may_end;
                *end == position + bytes.len() as u64
                    && available.starts_with(bytes)
                    && (is_end || !bytes.is_empty())
            }
            (Operation::Read(_), Err(error)) => {
                is_damage(error) && self.errors_from.is_some_and(|from| position >= from)
            }
            (Operation::Seek(to), Ok(found)) => {
                from_cursor.is_ok_and(|expected| *found == expected)
                    && (self.may_end || !matches!(to, SeekFrom::End(_)))
            }
            (Operation::Seek(to), Err(error)) if is_damage(error) => {
                self.seeks_may_fail || !self.may_end && matches!(to, SeekFrom::End(_))
            }
            (Operation::Seek(_), Err(error)) => {
                from_cursor.is_err_and(|expected| expected.kind() == error.kind())
            }
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Seeking {
    Works,
    /// The input knows its position and cannot change it, like some HTTP responses.
    OnlyTell,
    /// The input is a pipe.
    None,
}

const SEEK_REFUSALS: [ErrorKind; 2] = [ErrorKind::Unsupported, ErrorKind::NotSeekable];

struct TestInput<'a> {
    file: Cursor<&'a Vec<u8>>,
    seeking: Seeking,
    max_read: usize,
    /// So many calls succeed, and then one fails, which sets this to `None`.
    calls_before_failure: &'a Cell<Option<usize>>,
}

impl TestInput<'_> {
    fn count_call(&self) -> io::Result<()> {
        let calls = self.calls_before_failure.get();
        self.calls_before_failure.set(calls.and_then(|calls| calls.checked_sub(1)));
        if calls == Some(0) { Err(INJECTED.into()) } else { Ok(()) }
    }
}

impl Read for TestInput<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.count_call()?;
        let len = buffer.len().min(self.max_read);
        self.file.read(&mut buffer[..len])
    }
}

impl Seek for TestInput<'_> {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        let is_tell = to == SeekFrom::Current(0);
        if let Err(error) = self.count_call() {
            // A seek that fails half-way can leave the input anywhere.
            if self.seeking == Seeking::Works && !is_tell {
                self.file.set_position(self.file.position() / 2);
            }
            return Err(error);
        }
        match self.seeking {
            Seeking::None => Err(ErrorKind::NotSeekable.into()),
            Seeking::OnlyTell if !is_tell => Err(ErrorKind::Unsupported.into()),
            _ => self.file.seek(to),
        }
    }
}
