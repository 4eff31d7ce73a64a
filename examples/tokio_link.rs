//! A megabyte over a loopback socket, through a proxy that drops every 700th byte.
//!
//! `cargo run --release --example tokio_link`

use burst_codes::{random_word, seeded_rng};
use burst_stream::{Decoder, Encoder, Link, Receiver, Sender};
use std::io;
use std::net::{Ipv4Addr, SocketAddr};
use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio::net::{TcpListener, TcpStream};

struct Socket(TcpStream);

impl Link for Socket {
    async fn send(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.0.write_all(bytes).await
    }

    async fn receive(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(buffer).await
    }

    async fn close(&mut self) -> io::Result<()> {
        self.0.shutdown().await
    }
}

async fn lossy_proxy(listener: TcpListener, onward: SocketAddr) -> io::Result<()> {
    let (mut from, mut to) = (listener.accept().await?.0, TcpStream::connect(onward).await?);
    let (mut buffer, mut numbers) = ([0; 4096], 1..);
    while let count @ 1.. = from.read(&mut buffer).await? {
        let numbered = buffer[..count].iter().zip(&mut numbers);
        let kept: Vec<u8> =
            numbered.filter(|(_, number)| number % 700 != 0).map(|(byte, _)| *byte).collect();
        to.write_all(&kept).await?;
    }
    to.shutdown().await
}

async fn send(file: Vec<u8>, address: SocketAddr) -> io::Result<()> {
    let mut sender =
        Sender::new(Socket(TcpStream::connect(address).await?), Encoder::with_overhead(0.05)?);
    sender.write_all(&file).await?;
    sender.finish().await.map(drop)
}

#[tokio::main]
async fn main() -> io::Result<()> {
    let file = random_word(8 << 20, &mut seeded_rng(1)).into_vec();
    let proxy = TcpListener::bind((Ipv4Addr::LOCALHOST, 0)).await?;
    let far_end = TcpListener::bind((Ipv4Addr::LOCALHOST, 0)).await?;
    let sending = tokio::spawn(send(file.clone(), proxy.local_addr()?));
    let relaying = tokio::spawn(lossy_proxy(proxy, far_end.local_addr()?));

    let (mut receiver, mut arrived) =
        (Receiver::new(Socket(far_end.accept().await?.0), Decoder::new()), Vec::new());
    receiver.read_to_end(&mut arrived).await?;
    sending.await??;
    relaying.await??;
    assert!(arrived == file);
    println!("{}", receiver.report());
    Ok(())
}

#[test]
fn it_runs() {
    main().unwrap();
}
