//! Tests every reader and writer on a device that fails at each possible position.
//!
//! No byte may be lost, repeated or reordered. Each error must be reported once, after the bytes
//! that came before it, and a retry must make progress.

use std::io::ErrorKind::{Interrupted, WouldBlock};
use std::io::{self, BufReader, Read, Seek, SeekFrom, Write};

use lz78_bitio::{BLOCK, BitSink, BitSource, BlockReader, BlockSize, BlockWriter};
use lz78_core::Decoder;
use lz78_core::io::{DecodeReader, EncodeWriter, SeekReader, StreamReader};
use lz78_model::data::{self, Rng};

use crate::compare::assert_same_bytes;
use crate::faulty_device::{FaultInjector, FaultPlan, fault_plans};
use crate::support::{Form, INJECTED_ERROR, threads};

const ONE_BLOCK: BlockSize = BlockSize::new(BLOCK).unwrap();

#[test]
fn block_reader_and_writer_can_be_retried() {
    let data = data::noise(1, 2 * BLOCK + 10);
    for plan in fault_plans(0..=data.len()) {
        let faults = FaultInjector::new(plan);
        let reader = BlockReader::with_size(faults.device(&data), ONE_BLOCK);
        faults.assert_output(&faults.read_all(reader, usize::MAX), &data);

        for chunk_size in [1000, BLOCK] {
            let faults = FaultInjector::new(plan);
            let mut writer = BlockWriter::with_size(faults.device(&[]), ONE_BLOCK);
            faults.write_all(&mut writer, &data, chunk_size);
            faults.retry(|| writer.flush());
            faults.assert_output(writer.get_ref().bytes.get_ref(), &data);
        }
    }
}

#[test]
fn bit_source_and_sink_can_be_retried() {
    let mut rng = Rng::new(0);
    let values: Vec<_> = (0..41).map(|n| (rng.below(1 << (n % 30)) as u64, n)).collect();
    let mut sink = BitSink::new(Vec::new());
    values.iter().for_each(|&(value, width)| sink.write(value, width).unwrap());
    let packed = sink.finish().unwrap();
    for plan in fault_plans(0..packed.len()) {
        let faults = FaultInjector::new(plan);
        let mut source = BitSource::new(faults.device(&packed));
        for &(value, width) in &values {
            assert_eq!(faults.retry(|| source.read(width)), Some(value), "{plan:?}");
        }

        let faults = FaultInjector::new(plan);
        let mut device = faults.device(&[]);
        let mut sink = BitSink::new(&mut device);
        values.iter().for_each(|&(value, width)| faults.retry(|| sink.write(value, width)));
        faults.retry(|| sink.try_finish());
        faults.assert_output(device.bytes.get_ref(), &packed);
    }
}

#[test]
fn the_bytes_before_an_error_are_returned_first() {
    let data = data::text(1, 300);
    for at in 0..data.len() {
        for kind in [WouldBlock, INJECTED_ERROR] {
            let (faults, mut found) = (
                FaultInjector::new(FaultPlan::Once { offset: at as u64, error: Some(kind) }),
                Vec::new(),
            );
            let result =
                BlockReader::new(faults.device(&data)).take(at as u64).read_to_end(&mut found);
            assert_eq!((result.ok(), &found[..]), (Some(at), &data[..at]));
        }
    }
    for form in Form::ALL {
        let file = form.encode(&data);
        for at in 50..file.len() {
            let [first, second] =
                [FaultPlan::Once { offset: at as u64, error: Some(INJECTED_ERROR) }; 2]
                    .map(FaultInjector::new);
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

/// `(form, original, encoded file, plans)`. Small files get a fault at every offset, and large
/// files at a sample of offsets.
fn cases() -> impl Iterator<Item = (Form, Vec<u8>, Vec<u8>, Vec<FaultPlan>)> {
    let large = [data::noise(1, 200_000), data::text(2, 300_000)].concat();
    let small = Form::ALL.map(|form| (form, data::text(1, 100)));
    let large = [Form::Lz78, Form::Lz78Checksum, Form::Huffman, Form::Lzw(16)]
        .map(|form| (form, large.clone()));
    small.into_iter().chain(large).map(|(form, data)| {
        let file = form.encode(&data);
        let step = if file.len() < 10_000 { 1 } else { 65_535 };
        let plans = fault_plans((0..=file.len()).step_by(step));
        let plans = plans
            .filter(|plan| step == 1 || !matches!(plan, FaultPlan::Repeated { max_len: 1, .. }))
            .collect();
        (form, data, file, plans)
    })
}

#[test]
fn encode_writer_can_be_retried() {
    for (form, data, file, plans) in cases() {
        for faults in plans.into_iter().map(FaultInjector::new) {
            let mut writer = EncodeWriter::new(faults.device(&[]), &form.options(&data));
            let (first, second) = data.split_at(data.len() / 2);
            faults.write_all(&mut writer, first, 50_000);
            faults.retry(|| writer.flush());
            faults.write_all(&mut writer, second, 50_000);
            faults.retry(|| writer.try_finish());
            faults.assert_output(writer.get_ref().bytes.get_ref(), &file);
        }
    }
}

#[test]
fn decode_reader_and_stream_reader_can_be_retried() {
    for (_, data, file, plans) in cases() {
        for plan in plans {
            let faults = FaultInjector::new(plan);
            faults.assert_output(
                &faults.read_all(DecodeReader::new(faults.device(&file)), usize::MAX),
                &data,
            );
            let faults = FaultInjector::new(plan);
            let reader = StreamReader::new(BufReader::new(faults.device(&file))).verify_trailer();
            faults.assert_output(&faults.read_all(reader, usize::MAX), &data);
        }
    }
}

#[test]
fn seek_reader_can_be_retried() {
    for (_, data, file, plans) in cases() {
        for faults in plans.into_iter().map(FaultInjector::new) {
            let mut device = faults.device(&file);
            // First let the constructor meet the fault, and then reset the counts for the seeks.
            if let FaultPlan::Once { .. } = faults.plan {
                faults
                    .retry(|| {
                        SeekReader::new(&mut device).map(|reader| reader.into_inner().rewind())
                    })
                    .unwrap();
                faults.assert_errors_were_reported();
                faults.injected.set(0);
                faults.reported.set(0);
            }
            faults.enabled.set(false);
            let mut reader = SeekReader::new(device).unwrap();
            faults.enabled.set(true);
            for tenths in [1, 9, 10, 4, 5] {
                let from_end = data.len() * tenths / 10;
                faults.retry(|| reader.seek(SeekFrom::End(-(from_end as i64))));
                let expected = &data[data.len() - from_end..][..from_end.min(70_000)];
                faults.assert_output(&faults.read_all(&mut reader, 70_000), expected);
            }
        }
    }
}

/// A call to a function that processes a whole input, with its number of threads.
#[derive(Clone, Copy, Debug)]
enum WholeInputCall {
    Decode(usize),
    Encode(usize),
}

/// The caller cannot retry these functions. They must carry on after short and interrupted calls,
/// and stop at the first real error with a correct prefix of the output written.
#[test]
fn functions_on_whole_inputs_stop_at_the_first_real_error() {
    use WholeInputCall::{Decode, Encode};
    for (form, data, file, plans) in cases() {
        let options = form.options(&data);
        let run = |call, input: &mut dyn Read, output: &mut dyn Write| {
            let input = BufReader::new(input);
            match call {
                Decode(count) => {
                    lz78_core::io::decode(input, output, Decoder::new(), threads(count)).map(drop)
                }
                Encode(count) => {
                    lz78_core::io::encode(input, output, &options, threads(count)).map(drop)
                }
            }
        };
        // There are four plans for each offset, so a cycle of five pairs each call with each error.
        let calls = [Decode(1), Decode(2), Encode(1), Encode(2), Decode(2)];
        for (plan, call) in plans.into_iter().zip(calls.into_iter().cycle()) {
            let (input, output) = match call {
                Decode(_) => (&file, &data),
                Encode(_) => (&data, &file),
            };
            let case = format!("{form:?}, {plan:?}, {call:?}");
            let check =
                |faults: &FaultInjector, result: io::Result<()>, found: &[u8], all: &[u8]| {
                    let expected_error = faults
                        .error_kind()
                        .filter(|&kind| kind != Interrupted && faults.injected.get() > 0);
                    assert_eq!(result.err().map(|error| error.kind()), expected_error, "{case}");
                    assert!(all.starts_with(found), "{case}");
                    assert!(expected_error.is_some() || found == all, "{case}");
                };

            // The input fails.
            let (faults, mut found) = (FaultInjector::new(plan), Vec::new());
            check(&faults, run(call, &mut faults.device(input), &mut found), &found, output);

            // The output fails.
            let faults = FaultInjector::new(plan);
            let mut device = faults.device(&[]);
            check(&faults, run(call, &mut &input[..], &mut device), device.bytes.get_ref(), output);

            // The input of salvage fails, which must not be reported as damage.
            let (faults, mut found) = (FaultInjector::new(plan), Vec::new());
            let on_loss = |loss| panic!("{loss}");
            let result =
                lz78_core::io::salvage(faults.device(&file), &mut found, u64::MAX, on_loss);
            check(&faults, result.map(drop), &found, &data);
        }
    }
}
