//! Decompresses a Python file on several threads, from start to end.

use std::io::{self, BufRead, Cursor, Read, Seek, SeekFrom};
use std::num::NonZeroUsize;

use lz78_core::{Decoder, Error, Summary, Warning};

use super::background::{BackgroundCodec, CHUNK_LEN, Event};
use crate::adapters::file::PyFile;

/// A `Read` over `lz78_core::io::decode`. A read that fails in the file can be repeated.
pub(super) struct ParallelDecoder {
    file: PyFile,
    /// How many bytes have been read from `file`.
    compressed_len: u64,
    /// Where reading must continue in `file`, after a failed seek that may have moved it.
    resume_at: Option<u64>,
    codec: BackgroundCodec<Summary>,
    /// Output that has been received but not read yet.
    unread: Cursor<Vec<u8>>,
    /// The codec's result, once it has finished.
    result: Option<Result<Summary, Error>>,
}

impl ParallelDecoder {
    pub(super) fn new(file: PyFile, max_size: u64, threads: NonZeroUsize) -> io::Result<Self> {
        let codec = BackgroundCodec::spawn(move |input, output| {
            lz78_core::io::decode(input, output, Decoder::new().max_size(max_size), threads)
        })?;
        Ok(Self {
            file,
            compressed_len: 0,
            resume_at: None,
            codec,
            unread: Cursor::default(),
            result: None,
        })
    }

    /// Seeks the file back to where decoding started. If that fails, decoding can still continue.
    pub(super) fn rewind_file(&mut self) -> io::Result<()> {
        let position = self.resume_at.map_or_else(|| self.file.stream_position(), Ok)?;
        self.resume_at = Some(position);
        self.file.seek(SeekFrom::Start(position.saturating_sub(self.compressed_len))).map(drop)
    }

    pub(super) fn warning(&self) -> Option<Warning> {
        self.result.as_ref()?.as_ref().ok()?.warning
    }

    fn send_input(&mut self) -> io::Result<()> {
        if let Some(position) = self.resume_at
            && self.file.stream_position()? != position
        {
            self.file.seek(SeekFrom::Start(position))?;
        }
        self.resume_at = None;
        let mut chunk = vec![0; CHUNK_LEN];
        let len = self.file.read(&mut chunk)?;
        chunk.truncate(len);
        self.compressed_len += len as u64;
        self.codec.send_input(chunk);
        Ok(())
    }
}

impl Read for ParallelDecoder {
    fn read(&mut self, destination: &mut [u8]) -> io::Result<usize> {
        while self.unread.fill_buf()?.is_empty() {
            match &self.result {
                Some(Ok(_)) => return Ok(0),
                Some(Err(error)) => return Err(error.clone().into()),
                None => {}
            }
            match self.codec.next_event()? {
                Event::NeedsInput => self.send_input()?,
                Event::Output(bytes) => self.unread = Cursor::new(bytes),
                Event::Finished(Ok(summary)) => self.result = Some(Ok(summary)),
                Event::Finished(Err(error)) => self.result = Some(Err(error.downcast()?)),
            }
        }
        self.unread.read(destination)
    }
}
