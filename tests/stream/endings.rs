//! Links that never end, time out, hang up, or fail once.

use crate::*;
use burst_stream::{LocalLink, Reader, Receiver, Sender, Writer};
use std::io::{self, ErrorKind, Read, Write};
use std::task::{Context, Poll, Waker};

fn encoders() -> [Encoder; 2] {
    [Encoder::standard().unwrap(), Encoder::with_overhead(0.05).unwrap()]
}

/// Gives its bytes a few at a time, and then this error. Without one, a read would never return,
/// which shows as a deadlock.
struct Port<'a>(&'a [u8], Option<ErrorKind>);

impl Read for Port<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        match self.0.read(&mut buffer[..7])? {
            0 => Err(self.1.unwrap_or(ErrorKind::Deadlock).into()),
            count => Ok(count),
        }
    }
}

impl LocalLink for Port<'_> {
    async fn send(&mut self, _: &[u8]) -> io::Result<()> {
        Err(ErrorKind::Unsupported.into())
    }

    async fn receive(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.read(buffer)
    }

    async fn close(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// What both kinds of receiver make of a port.
fn received(stream: &[u8], then: Option<ErrorKind>) -> (Vec<u8>, Result<(), ErrorKind>) {
    let (mut read, mut awaited, decoder) = (Vec::new(), Vec::new(), || Decoder::new().keep_going());
    let outcome = Reader::new(Port(stream, then), decoder())
        .read_to_end(&mut read)
        .map(drop)
        .map_err(|error| error.kind());
    let other = futures_executor::block_on(
        Receiver::new(Port(stream, then), decoder()).read_to_end(&mut awaited),
    );
    assert!(read == awaited && other.map_err(|error| error.kind()) == outcome);
    (read, outcome)
}

#[test]
fn a_receiver_ends_with_its_stream() {
    for length in [0, 1, 4055, 8110, 8111, 20_000] {
        let file = noise(length, 1);
        for encoder in encoders() {
            let stream = encoder.encode_all(&file).unwrap();
            assert_eq!(received(&stream, None), (file.clone(), Ok(())));
            for seed in 0..by_tier(2, 10) {
                let damaged = corrupt(&stream, Bursts::new(Model::AtMost, 8).unwrap(), seed);
                let (back, outcome) = received(&damaged, None);
                assert!(
                    back == file && outcome.is_ok(),
                    "{length} {seed} {}: {outcome:?}",
                    stream.len()
                );
            }
        }
    }
}

#[test]
fn a_time_out_ends_a_stream_only_when_nothing_more_is_to_come() {
    let (file, timed_out) = (noise(20_000, 1), Some(ErrorKind::TimedOut));
    let [old, new] = encoders().map(|encoder| encoder.encode_all(&file).unwrap());
    assert_eq!(received(&new[..new.len() - 500], timed_out), (file.clone(), Ok(())));
    for stream in [&old, &new] {
        assert_eq!(received(&stream[..10_000], timed_out).1, Err(ErrorKind::TimedOut));
        for hole in [5000..10_000, 14_000..19_000] {
            let holed = [&stream[..hole.start], &stream[hole.end..]].concat();
            let (written, outcome) = received(&holed, timed_out);
            assert_eq!((written.len(), outcome), (file.len(), Err(ErrorKind::InvalidData)));
        }
    }
    assert_eq!(
        received(&[&old[..5000], &old[6000..]].concat(), None).1,
        Err(ErrorKind::InvalidData)
    );
    assert_eq!(received(&[&new[9000..], &new[..9500]].concat(), None), (file, Ok(())));
}

#[test]
fn after_a_hang_up_what_arrived_is_used() {
    let (file, reset) = (noise(20_000, 1), Some(ErrorKind::ConnectionReset));
    let [old, new] = encoders().map(|encoder| encoder.encode_all(&file).unwrap());
    assert_eq!(received(&new[..new.len() - 500], reset), (file.clone(), Ok(())));
    for stream in [old, new] {
        let (written, outcome) = received(&stream[..13_000], reset);
        assert!(written[..11_500] == file[..11_500] && outcome == Err(ErrorKind::ConnectionReset));
    }
}

/// Fails with this kind at every other call, a number of times.
struct Flaky(Vec<u8>, ErrorKind, usize);

impl Write for Flaky {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.2 = self.2.saturating_sub(1);
        if self.2 % 2 == 1 {
            Err(self.1.into())
        } else {
            self.0.write(&bytes[..bytes.len().min(900)])
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

#[test]
fn an_error_that_does_not_recur_is_still_returned() {
    let file = noise(9000, 1);
    let mut writer =
        Writer::new(Flaky(Vec::new(), ErrorKind::StorageFull, 2), Encoder::standard().unwrap());
    writer.write_all(&file).unwrap();
    assert_eq!(writer.try_finish().unwrap_err().kind(), ErrorKind::StorageFull);
    assert_eq!(Decoder::new().decode_all(&writer.finish().unwrap().0), Ok(file));
}

#[test]
fn finishing_can_be_tried_again() {
    let file = noise(9000, 1);
    for (encoder, again) in encoders().into_iter().zip(encoders()) {
        let mut writer = Writer::new(Flaky(Vec::new(), ErrorKind::WouldBlock, 1000), encoder);
        while writer.write(&file).is_err() {}
        assert!(
            std::iter::repeat_with(|| writer.try_finish()).take_while(Result::is_err).count() > 5
        );
        assert!(writer.write(b"late").is_err() && writer.flush().is_ok());
        assert!(writer.finish().unwrap().0 == again.encode_all(&file).unwrap());
    }
}

#[test]
fn a_flush_sends_the_last_bits_of_a_full_block_and_changes_no_byte() {
    let code = block_code("Exact(8)", 2001);
    let file = noise(9 * code.payload_len(), 1);
    let (mut encoder, mut stream) = (Encoder::new(code.clone(), BitOrder::Lsb), Vec::new());
    encoder.flush(&mut stream).unwrap();
    let header = stream.len();
    for (block, count) in file.chunks(code.payload_len()).zip(1_usize..) {
        encoder.push(block, &mut stream).unwrap();
        (0..2).for_each(|_| encoder.flush(&mut stream).unwrap());
        assert_eq!(stream.len(), header + (count * (64 + 2001)).div_ceil(8));
    }
    encoder.finish(&mut stream).unwrap();
    assert!(stream == protect(&code, &file));
}

/// Takes what it is sent, and then stalls or fails the first time.
struct Stalling<'a>(&'a mut Vec<u8>, Option<Poll<io::Result<()>>>);

impl LocalLink for Stalling<'_> {
    async fn send(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.0.extend(bytes);
        std::future::poll_fn(|_| self.1.take().unwrap_or(Poll::Ready(Ok(())))).await
    }

    async fn receive(&mut self, _: &mut [u8]) -> io::Result<usize> {
        Ok(0)
    }

    async fn close(&mut self) -> io::Result<()> {
        Ok(())
    }
}

#[test]
fn a_cancelled_or_failed_write_never_ends_as_a_whole_file() {
    let file = noise(6 << 20, 1);
    for encoder in 0..2 {
        for mishap in [Poll::Pending, Poll::Ready(Err(ErrorKind::TimedOut.into()))] {
            let mut stream = Vec::new();
            let mut sender = Sender::new(
                Stalling(&mut stream, Some(mishap)),
                encoders().into_iter().nth(encoder).unwrap(),
            );
            let polled = Box::pin(sender.write_all(&file))
                .as_mut()
                .poll(&mut Context::from_waker(Waker::noop()));
            assert!(!matches!(polled, Poll::Ready(Ok(()))));
            assert!(futures_executor::block_on(sender.write_all(b"more")).is_err());
            assert!(futures_executor::block_on(sender.finish()).is_err());
            assert!(Decoder::new().decode_all(&stream).is_err());
        }
    }
}
