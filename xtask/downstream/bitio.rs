//! A downstream crate that depends only on `lz78-bitio`. `cargo xtask package` builds and tests it.

#[test]
fn header_and_bit_streams_work_without_lz78_core() -> std::io::Result<()> {
    use lz78_bitio::{BitSink, BitSource, FileHeader};

    let header = FileHeader { magic: 0xBAAD_BAAC, protection: 0o100644 };
    assert_eq!(header.to_bytes(), [0xac, 0xba, 0xad, 0xba, 0xa4, 0x81, 0, 0]);

    let mut sink = BitSink::new(Vec::new());
    sink.write(1, 2)?;
    sink.write(b'a'.into(), 8)?;
    let bytes = sink.finish()?;
    assert_eq!(bytes, [0x85, 0x01]);

    let mut source = BitSource::new(&bytes[..]);
    assert_eq!((source.read(2)?, source.read(8)?), (Some(1), Some(b'a'.into())));
    Ok(())
}
