//! The I/O and async adapters, threads, and memory.

use crate::*;
use burst_stream::{LocalLink, Reader, Receiver, Sender, Writer};
use std::cell::RefCell;
use std::collections::VecDeque;
use std::io::{self, Read, Write};
use std::rc::Rc;

#[test]
fn the_stream_depends_neither_on_threads_nor_on_pieces() {
    let file = noise(3_000_000, 1);
    let run = |threads, piece| {
        rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(|| {
            let mut writer = Writer::new(Vec::new(), Encoder::standard().unwrap());
            file.chunks(piece).for_each(|piece| writer.write_all(piece).unwrap());
            let stream = writer.finish().unwrap();
            let mut damaged = corrupt(&stream, Bursts::new(Model::AtMost, 8).unwrap(), 1);
            damaged.drain(1_000_000..1_000_100);
            (stream, salvage(Decoder::new().keep_going(), &damaged, piece))
        })
    };
    let alone = run(1, 1000);
    assert!(alone == run(5, 1 << 22) && alone == run(2, 70_001));
    assert_eq!((alone.1.0.len(), alone.1.2.faults().len()), (file.len(), 1));
}

#[test]
fn warm_buffers_allocate_nothing_for_a_block() {
    let file = noise(1 << 20, 1);
    let stream = corrupt(
        &Encoder::standard().unwrap().encode_all(&file).unwrap(),
        Bursts::new(Model::AtMost, 8).unwrap(),
        1,
    );
    let (mut encoder, mut decoder, mut out, mut buffer) =
        (Encoder::standard().unwrap(), Decoder::new(), Vec::new(), vec![0; 1 << 16]);
    let mut run = |bytes: std::ops::Range<usize>| {
        for (data, received) in file[bytes.clone()].chunks(10_000).zip(stream[bytes].chunks(10_000))
        {
            out.clear();
            encoder.push(data, &mut out).unwrap();
            decoder.push(received).unwrap();
            decoder.read(&mut buffer);
        }
    };
    run(0..600_000);
    assert_eq!(allocation_counter::measure(|| run(600_000..1_000_000)).count_total, 0);
}

/// Takes a few bytes at a time, and is busy at every other call.
struct Hesitant(Vec<u8>, bool);

impl Write for Hesitant {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.1 = !self.1;
        if self.1 && self.0.len() < 15_000 {
            Err(io::ErrorKind::WouldBlock.into())
        } else {
            self.0.write(&bytes[..bytes.len().min(900)])
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

#[test]
fn a_write_can_be_tried_again_and_a_full_disk_is_an_error() {
    let file = noise(40_000, 1);
    let mut writer = Writer::new(Hesitant(Vec::new(), false), Encoder::standard().unwrap());
    for piece in file.chunks(5000) {
        while writer.write(piece).is_err() {}
    }
    assert_eq!(Decoder::new().decode_all(&writer.finish().unwrap().0), Ok(file.clone()));

    let mut disk = [0; 30_000];
    let mut writer = Writer::new(&mut disk[..], Encoder::standard().unwrap());
    assert!(writer.write_all(&file).and_then(|()| writer.finish()).is_err());
}

#[test]
fn a_reader_gives_the_good_start_and_then_the_error() {
    let file = noise(20_000, 1);
    let mut stream = Encoder::standard().unwrap().encode_all(&file).unwrap();
    stream.drain(9000..9050);
    let (mut reader, mut back) = (Reader::new(&stream[..], Decoder::new()), Vec::new());
    let error = reader.read_to_end(&mut back).unwrap_err();
    assert_eq!(error.to_string(), "the stream is damaged beyond repair: lost bytes 8110..12165");
    assert!(error.get_ref().unwrap().is::<StreamError>() && back == file[..8110]);
    assert!(reader.read(&mut [0; 9]).is_err());
}

/// An `Rc` is not `Send`. The wire drops every 5000th byte.
#[derive(Clone, Default)]
struct Wire(Rc<RefCell<(VecDeque<u8>, usize)>>);

impl LocalLink for Wire {
    async fn send(&mut self, bytes: &[u8]) -> io::Result<()> {
        let (queue, sent) = &mut *self.0.borrow_mut();
        queue.extend(
            bytes
                .iter()
                .zip(*sent + 1..)
                .filter(|(_, number)| number % 5000 != 0)
                .map(|(byte, _)| byte),
        );
        *sent += bytes.len();
        Ok(())
    }

    async fn receive(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.borrow_mut().0.read(&mut buffer[..100])
    }

    async fn close(&mut self) -> io::Result<()> {
        Ok(())
    }
}

#[test]
fn a_link_that_is_not_send_on_a_local_executor() {
    let (file, wire, mut back) = (noise(50_000, 1), Wire::default(), Vec::new());
    let report = futures_executor::LocalPool::new().run_until(async {
        let mut sender = Sender::new(wire.clone(), Encoder::standard().unwrap());
        sender.write_all(&file).await.unwrap();
        sender.finish().await.unwrap();
        let mut receiver = Receiver::new(wire, Decoder::new());
        receiver.read_to_end(&mut back).await.unwrap();
        receiver.report().clone()
    });
    assert!(back == file);
    assert_eq!(
        report.to_string(),
        "recovered 50000 bytes; repaired 10 of 13 blocks (bits lost: 80, added: 0)"
    );
}
