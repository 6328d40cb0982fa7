//! Every adapter over a device that fails at every position. No byte is lost, repeated or
//! reordered, an error comes once and after the bytes before it, and a retry makes progress.

use std::cell::Cell;
use std::io::ErrorKind::{Interrupted, WouldBlock};
use std::io::{self, BufReader, Cursor, ErrorKind, Read, Seek, SeekFrom, Write};

use lz78_bitio::{BLOCK, BitSink, BitSource, BlockReader, BlockSize, BlockWriter};
use lz78_core::Decoder;
use lz78_core::io::{DecodeReader, EncodeWriter, SeekReader, StreamReader};
use lz78_model::data::{self, Rng};

use crate::compare::assert_same_bytes;
use crate::support::{Form, INJECTED_ERROR, threads};

#[derive(Clone, Copy, Debug)]
enum Plan {
    /// Calls are cut short at this position, and the first one there fails, if there is a kind.
    At(u64, Option<ErrorKind>),
    /// Every other call fails, seeks and flushes too, and the rest move up to this many bytes.
    Always(usize, ErrorKind),
}

/// Each kind of fault at each of `positions`, and all the time.
fn plans(positions: impl Iterator<Item = usize>) -> impl Iterator<Item = Plan> {
    let kinds = [None, Some(Interrupted), Some(WouldBlock), Some(INJECTED_ERROR)];
    let once = positions.flat_map(move |at| kinds.map(|kind| Plan::At(at as u64, kind)));
    let kinds = kinds.into_iter().flatten();
    once.chain(kinds.flat_map(|kind| [1, 1000, usize::MAX].map(|most| Plan::Always(most, kind))))
}

/// A plan, and what has come of it.
struct Trial {
    plan: Plan,
    is_armed: Cell<bool>,
    calls: Cell<usize>,
    /// The errors that the device has given, and those that have reached the caller.
    given: Cell<usize>,
    seen: Cell<usize>,
}

impl Trial {
    fn new(plan: Plan) -> Self {
        let [calls, given, seen] = [0; 3].map(Cell::new);
        Self { plan, is_armed: true.into(), calls, given, seen }
    }

    fn device(&self, bytes: &[u8]) -> Device<'_> {
        Device { trial: self, bytes: Cursor::new(bytes.to_vec()) }
    }

    fn kind(&self) -> Option<ErrorKind> {
        match self.plan {
            Plan::At(_, kind) => kind,
            Plan::Always(_, kind) => Some(kind),
        }
    }

    /// How many of `len` bytes a call at `position` may move.
    fn allow(&self, position: Option<u64>, len: usize) -> io::Result<usize> {
        self.calls.update(|calls| calls + 1);
        assert!(self.calls.get() < 10_000_000, "{:?}: no progress", self.plan);
        let (fails, most) = match (self.plan, position) {
            _ if !self.is_armed.get() => (false, len),
            (Plan::At(at, _), Some(now)) if now < at => (false, (at - now) as usize),
            (Plan::At(at, _), now) => (now == Some(at) && self.given.get() == 0, len),
            (Plan::Always(most, _), _) => (self.calls.get() % 2 == 1, most),
        };
        let Some(kind) = self.kind().filter(|_| fails) else { return Ok(len.min(most)) };
        self.given.update(|given| given + 1);
        Err(kind.into())
    }

    fn retry<T>(&self, mut call: impl FnMut() -> io::Result<T>) -> T {
        loop {
            match call() {
                Ok(value) => return value,
                Err(error) => assert_eq!(Some(error.kind()), self.kind(), "{:?}", self.plan),
            }
            self.seen.update(|seen| seen + 1);
            assert!(self.seen <= self.given, "{:?}: an error came twice", self.plan);
        }
    }

    fn read(&self, mut reader: impl Read, limit: usize) -> Vec<u8> {
        let (mut bytes, mut room) = (Vec::new(), [0; 1500]);
        loop {
            let room = &mut room[..(limit - bytes.len()).min(1500)];
            match self.retry(|| reader.read(room)) {
                0 => return bytes,
                len => bytes.extend(&room[..len]),
            }
        }
    }

    fn write(&self, mut writer: impl Write, bytes: &[u8], piece: usize) {
        for mut piece in bytes.chunks(piece) {
            while !piece.is_empty() {
                piece = &piece[self.retry(|| writer.write(piece))..];
            }
        }
    }

    #[track_caller]
    fn assert_gave(&self, found: &[u8], expected: &[u8]) {
        assert_same_bytes(found, expected, &format!("{:?}", self.plan));
        if self.kind() == Some(INJECTED_ERROR) {
            assert_eq!(self.seen, self.given, "{:?}: an error was swallowed", self.plan);
        }
    }
}

struct Device<'a> {
    trial: &'a Trial,
    bytes: Cursor<Vec<u8>>,
}

impl Read for Device<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let len = self.trial.allow(Some(self.bytes.position()), buffer.len())?;
        self.bytes.read(&mut buffer[..len])
    }
}

impl Write for Device<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let len = self.trial.allow(Some(self.bytes.position()), bytes.len())?;
        self.bytes.write(&bytes[..len])
    }

    fn flush(&mut self) -> io::Result<()> {
        self.trial.allow(None, 0).map(drop)
    }
}

impl Seek for Device<'_> {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.trial.allow(None, 0).and_then(|_| self.bytes.seek(to))
    }
}

const ONE_BLOCK: BlockSize = BlockSize::new(BLOCK).unwrap();

#[test]
fn block_reader_and_writer() {
    let data = data::noise(1, 2 * BLOCK + 10);
    for plan in plans(0..=data.len()) {
        let trial = Trial::new(plan);
        let reader = BlockReader::with_size(trial.device(&data), ONE_BLOCK);
        trial.assert_gave(&trial.read(reader, usize::MAX), &data);

        for piece in [1000, BLOCK] {
            let trial = Trial::new(plan);
            let mut writer = BlockWriter::with_size(trial.device(&[]), ONE_BLOCK);
            trial.write(&mut writer, &data, piece);
            trial.retry(|| writer.flush());
            trial.assert_gave(writer.get_ref().bytes.get_ref(), &data);
        }
    }
}

#[test]
fn bit_source_and_sink() {
    let mut rng = Rng::new(0);
    let values: Vec<_> = (0..41).map(|n| (rng.below(1 << (n % 30)) as u64, n)).collect();
    let mut sink = BitSink::new(Vec::new());
    values.iter().for_each(|&(value, width)| sink.write(value, width).unwrap());
    let packed = sink.finish().unwrap();
    for plan in plans(0..packed.len()) {
        let trial = Trial::new(plan);
        let mut source = BitSource::new(trial.device(&packed));
        for &(value, width) in &values {
            assert_eq!(trial.retry(|| source.read(width)), Some(value), "{plan:?}");
        }

        let trial = Trial::new(plan);
        let mut device = trial.device(&[]);
        let mut sink = BitSink::new(&mut device);
        values.iter().for_each(|&(value, width)| trial.retry(|| sink.write(value, width)));
        trial.retry(|| sink.try_finish());
        trial.assert_gave(device.bytes.get_ref(), &packed);
    }
}

#[test]
fn the_bytes_before_an_error_come_first() {
    let data = data::text(1, 300);
    for at in 0..data.len() {
        for kind in [WouldBlock, INJECTED_ERROR] {
            let (trial, mut found) = (Trial::new(Plan::At(at as u64, Some(kind))), Vec::new());
            let result =
                BlockReader::new(trial.device(&data)).take(at as u64).read_to_end(&mut found);
            assert_eq!((result.ok(), &found[..]), (Some(at), &data[..at]));
        }
    }
    for form in Form::ALL {
        let file = form.encode(&data);
        for at in 50..file.len() {
            let [first, second] = [Plan::At(at as u64, Some(INJECTED_ERROR)); 2].map(Trial::new);
            let readers: [Box<dyn Read>; 2] = [
                Box::new(DecodeReader::new(first.device(&file))),
                Box::new(DecodeReader::new(BlockReader::new(second.device(&file)))),
            ];
            for mut reader in readers {
                let mut found = Vec::new();
                assert_eq!(reader.read_to_end(&mut found).unwrap_err().kind(), INJECTED_ERROR);
                assert_same_bytes(
                    &found,
                    &lz78_model::decode(&file[..at]).data,
                    &format!("{form:?}, {at}"),
                );
            }
        }
    }
}

/// A small input with every position of its file, and a large one with some.
fn cases() -> impl Iterator<Item = (Form, Vec<u8>, Vec<u8>, Vec<Plan>)> {
    let large = [data::noise(1, 200_000), data::text(2, 300_000)].concat();
    let small = Form::ALL.map(|form| (form, data::text(1, 100)));
    let large = [Form::Lz78, Form::Lz78Checksum, Form::Huffman, Form::Lzw(16)]
        .map(|form| (form, large.clone()));
    small.into_iter().chain(large).map(|(form, data)| {
        let file = form.encode(&data);
        let step = if file.len() < 10_000 { 1 } else { 65_535 };
        let plans = plans((0..=file.len()).step_by(step));
        let plans = plans.filter(|plan| step == 1 || !matches!(plan, Plan::Always(1, _))).collect();
        (form, data, file, plans)
    })
}

#[test]
fn encode_writer() {
    for (form, data, file, plans) in cases() {
        for trial in plans.into_iter().map(Trial::new) {
            let mut writer = EncodeWriter::new(trial.device(&[]), &form.options(&data));
            let (first, second) = data.split_at(data.len() / 2);
            trial.write(&mut writer, first, 50_000);
            trial.retry(|| writer.flush());
            trial.write(&mut writer, second, 50_000);
            trial.retry(|| writer.try_finish());
            trial.assert_gave(writer.get_ref().bytes.get_ref(), &file);
        }
    }
}

#[test]
fn decode_reader_and_stream_reader() {
    for (_, data, file, plans) in cases() {
        for plan in plans {
            let trial = Trial::new(plan);
            trial.assert_gave(
                &trial.read(DecodeReader::new(trial.device(&file)), usize::MAX),
                &data,
            );
            let trial = Trial::new(plan);
            let reader = StreamReader::new(BufReader::new(trial.device(&file))).verify_trailer();
            trial.assert_gave(&trial.read(reader, usize::MAX), &data);
        }
    }
}

#[test]
fn seek_reader() {
    for (_, data, file, plans) in cases() {
        for trial in plans.into_iter().map(Trial::new) {
            let mut device = trial.device(&file);
            if let Plan::At(..) = trial.plan {
                trial
                    .retry(|| {
                        SeekReader::new(&mut device).map(|reader| reader.into_inner().rewind())
                    })
                    .unwrap();
                trial.assert_gave(&[], &[]);
                trial.given.set(0);
                trial.seen.set(0);
            }
            trial.is_armed.set(false);
            let mut reader = SeekReader::new(device).unwrap();
            trial.is_armed.set(true);
            for tenths in [1, 9, 10, 4, 5] {
                let left = data.len() * tenths / 10;
                trial.retry(|| reader.seek(SeekFrom::End(-(left as i64))));
                let expected = &data[data.len() - left..][..left.min(70_000)];
                trial.assert_gave(&trial.read(&mut reader, 70_000), expected);
            }
        }
    }
}

/// These cannot be tried again. They ride out what is no failure, and stop at the first that is.
#[test]
fn whole_inputs() {
    for (form, data, file, plans) in cases() {
        let options = form.options(&data);
        let copy = |call, input: &mut dyn Read, output: &mut dyn Write| match (
            call,
            BufReader::new(input),
        ) {
            (1 | 2, input) => {
                lz78_core::io::decode(input, output, Decoder::new(), threads(call)).map(drop)
            }
            (_, input) => {
                lz78_core::io::encode(input, output, &options, threads(call - 2)).map(drop)
            }
        };
        for (plan, call) in plans.into_iter().zip([1, 2, 3, 4, 2].into_iter().cycle()) {
            let (from, to) = if call <= 2 { (&file, &data) } else { (&data, &file) };
            let assert_ended = |trial: &Trial, result: io::Result<()>, found: &[u8], to: &[u8]| {
                let failure =
                    trial.kind().filter(|&kind| kind != Interrupted && trial.given.get() > 0);
                assert_eq!(
                    result.err().map(|error| error.kind()),
                    failure,
                    "{form:?}, {plan:?}, {call}"
                );
                assert!(
                    to.starts_with(found) && (failure.is_some() || found == to),
                    "{form:?}, {plan:?}, {call}"
                );
            };
            let (trial, mut found) = (Trial::new(plan), Vec::new());
            assert_ended(&trial, copy(call, &mut trial.device(from), &mut found), &found, to);

            let trial = Trial::new(plan);
            let mut device = trial.device(&[]);
            assert_ended(
                &trial,
                copy(call, &mut &from[..], &mut device),
                device.bytes.get_ref(),
                to,
            );

            let (trial, mut found) = (Trial::new(plan), Vec::new());
            let result =
                lz78_core::io::salvage(trial.device(&file), &mut found, u64::MAX, |loss| {
                    panic!("{loss}")
                });
            assert_ended(&trial, result.map(drop), &found, &data);
        }
    }
}
