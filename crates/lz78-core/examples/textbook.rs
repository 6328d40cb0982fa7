//! LZ78 as a textbook describes it, one byte and one pair at a time.
//!
//! It writes the same bytes as `lz78_core::encode`, which runs these two loops in batches.
//! `docs/how-it-works.md` follows them through an example.
//!
//! ```sh
//! cargo run --example textbook -- abab
//! ```

use std::io::{self, ErrorKind, Read, Write};

use lz78_bitio::{BitSink, BitSource, FileHeader};
use lz78_core::lz78::{EMPTY, NextCode, STOP};
use lz78_core::{Code, Trie, WordTable};

const HEADER: FileHeader = FileHeader { magic: 0xBAAD_BAAC, protection: 0o100644 };

fn encode(input: &[u8], mut output: impl Write) -> io::Result<()> {
    output.write_all(&HEADER.to_bytes())?;
    let mut bits = BitSink::new(output);
    let mut trie = Trie::new();
    let mut next_code = NextCode::new();
    // The word that the input has matched since the last pair.
    let mut node = trie.root(EMPTY);

    for (index, &symbol) in input.iter().enumerate() {
        // Extend the match if the longer word is known. The last byte must always end a pair.
        if let Some(longer) = trie.step(node, symbol)
            && index + 1 < input.len()
        {
            node = longer;
            continue;
        }
        // Write the pair (code of the match, symbol), and give the longer word the next code.
        bits.write(node.code().into(), next_code.width())?;
        bits.write(symbol.into(), 8)?;
        trie.insert(node, symbol, next_code.get());
        let codes_ran_out = next_code.advance();
        if codes_ran_out {
            trie.reset();
        }
        node = trie.root(EMPTY);
    }

    bits.write(STOP.into(), next_code.width())?;
    bits.write(0, 8)?;
    bits.finish()?;
    Ok(())
}

fn decode(mut input: impl Read, mut output: impl Write) -> io::Result<()> {
    let mut header = [0; FileHeader::SIZE];
    input.read_exact(&mut header)?;
    if FileHeader::from_bytes(header).magic != HEADER.magic {
        return Err(io::Error::other("bad magic number"));
    }
    let mut bits = BitSource::new(input);
    let mut words = WordTable::new();
    let mut next_code = NextCode::new();

    loop {
        let code = bits.read(next_code.width())?.ok_or(ErrorKind::UnexpectedEof)? as Code;
        if code == STOP {
            return Ok(());
        }
        let symbol = bits.read(8)?.ok_or(ErrorKind::UnexpectedEof)? as u8;
        // Add the same word that the encoder added. That word is also what the pair stands for.
        let word = words.append(code, symbol).and_then(|new_code| words.get(new_code));
        output.write_all(&word.ok_or_else(|| io::Error::other("undefined code"))?)?;
        let codes_ran_out = next_code.advance();
        if codes_ran_out {
            words.reset();
        }
    }
}

fn main() -> io::Result<()> {
    let text = std::env::args().nth(1).unwrap_or("abab".into());
    let (mut encoded, mut decoded) = (Vec::new(), Vec::new());
    encode(text.as_bytes(), &mut encoded)?;
    decode(&encoded[..], &mut decoded)?;
    println!("encoded: {encoded:02x?}");
    println!("decoded: {}", String::from_utf8_lossy(&decoded));
    Ok(())
}

#[test]
fn the_textbook_codec_gives_the_same_bytes_as_the_library() {
    // The last input is long enough to reset the dictionary twice.
    let numbers = (0..200_000_u64).flat_map(|n| (n * n).to_string().into_bytes()).collect();
    for input in [vec![], b"a".into(), b"aba".into(), b"abab".into(), vec![0; 5000], numbers] {
        let (mut encoded, mut decoded) = (Vec::new(), Vec::new());
        encode(&input, &mut encoded).unwrap();
        assert!(encoded == lz78_core::encode(&input, &lz78_core::Options::default()));
        decode(&encoded[..], &mut decoded).unwrap();
        assert!(decoded == input);
    }
}
