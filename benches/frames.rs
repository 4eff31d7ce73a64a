//! The usual alternative: RaptorQ packets, each with a CRC-32, framed by COBS.

#![allow(dead_code, reason = "each benchmark uses a part")]

use raptorq::{
    EncodingPacket, ObjectTransmissionInformation, SourceBlockDecoder, SourceBlockEncoder,
    SourceBlockEncodingPlan,
};
use rayon::prelude::*;

/// The whole file is one source block, and the receiver is told its sizes for free.
pub struct Frames {
    sizes: ObjectTransmissionInformation,
    pub stream: Vec<u8>,
}

fn frame(packet: &EncodingPacket) -> Vec<u8> {
    let mut bytes = packet.serialize();
    bytes.extend(crc32fast::hash(&bytes).to_le_bytes());
    [cobs::encode_vec(&bytes), vec![0]].concat()
}

/// The packets of those frames that lie on byte boundaries and pass their check.
fn intact_packets(received: &[u8], payload: usize) -> impl Iterator<Item = EncodingPacket> {
    let frames = received.split(|&byte| byte == 0).filter(move |frame| frame.len() > payload);
    frames.filter_map(move |frame| {
        let bytes = cobs::decode_vec(frame).ok()?;
        let (packet, check) = bytes.split_last_chunk()?;
        let is_intact =
            packet.len() == 4 + payload && crc32fast::hash(packet).to_le_bytes() == *check;
        is_intact.then(|| EncodingPacket::deserialize(packet))
    })
}

/// For speed, a long file goes in source blocks of 4 MiB, on all cores, with 5% added in all.
const BLOCK: usize = 4 << 20;
const PAYLOAD: usize = 512;
const REPAIRS: u32 = 200;

fn block_sizes() -> ObjectTransmissionInformation {
    ObjectTransmissionInformation::new(BLOCK as u64, PAYLOAD as u16, 1, 1, 1)
}

/// The stream of a file that is whole source blocks.
pub fn protect(file: &[u8]) -> Vec<Vec<u8>> {
    let plan = SourceBlockEncodingPlan::generate((BLOCK / PAYLOAD) as u16);
    let frames_of = |(number, block): (usize, &[u8])| {
        let encoder =
            SourceBlockEncoder::with_encoding_plan(number as u8, &block_sizes(), block, &plan);
        let packets =
            encoder.source_packets().into_iter().chain(encoder.repair_packets(0, REPAIRS));
        packets.map(|packet| frame(&packet)).collect::<Vec<_>>().concat()
    };
    file.par_chunks(BLOCK).enumerate().map(frames_of).collect()
}

/// Undoes [`protect`], after errors in whole bytes.
pub fn recover(stream: &[u8]) -> Option<Vec<Vec<u8>>> {
    let frames = stream.par_split(|&byte| byte == 0);
    let packets: Vec<_> = frames.flat_map_iter(|frame| intact_packets(frame, PAYLOAD)).collect();
    let mut blocks: Vec<Vec<EncodingPacket>> = Vec::new();
    for packet in packets {
        let number = usize::from(packet.payload_id().source_block_number());
        blocks.resize_with(blocks.len().max(number + 1), Vec::new);
        blocks[number].push(packet);
    }
    let decode = |(number, packets)| {
        SourceBlockDecoder::new(number as u8, &block_sizes(), BLOCK as u64).decode(packets)
    };
    blocks.into_par_iter().enumerate().map(decode).collect()
}

impl Frames {
    /// With `payload` bytes in a frame, and as many repair frames as fit in `limit` bytes in all.
    pub fn new(file: &[u8], payload: u16, limit: usize) -> Option<Self> {
        let sizes = ObjectTransmissionInformation::new(file.len() as u64, payload, 1, 1, 1);
        let mut padded = file.to_vec();
        padded.resize(file.len().next_multiple_of(payload.into()), 0);
        let encoder = SourceBlockEncoder::new(0, &sizes, &padded);
        let mut stream: Vec<u8> = encoder.source_packets().iter().flat_map(frame).collect();
        let most = limit.checked_sub(stream.len())? / usize::from(payload);
        for repair in encoder.repair_packets(0, most as u32).iter().map(frame) {
            if stream.len() + repair.len() <= limit {
                stream.extend(repair);
            }
        }
        Some(Self { sizes, stream })
    }

    pub fn payload(&self) -> usize {
        self.sizes.symbol_size().into()
    }

    /// The intact packets. Slips move the frames off the byte boundaries, so all offsets are tried.
    fn packets(&self, received: &[u8]) -> Vec<EncodingPacket> {
        let mut packets = Vec::new();
        for shift in 0..8 {
            let nexts = received.iter().skip(1).chain([&0]);
            let shifted = received
                .iter()
                .zip(nexts)
                .map(|(&byte, &next)| (u16::from_be_bytes([byte, next]) << shift >> 8) as u8);
            let shifted: Vec<u8> = shifted.collect();
            packets.extend(intact_packets(&shifted, self.payload()));
        }
        packets
    }

    /// Whether as many frames came as the file fills, which is nearly always enough.
    pub fn has_enough(&self, received: &[u8]) -> bool {
        self.packets(received).len() * self.payload() >= self.sizes.transfer_length() as usize
    }

    pub fn decode(&self, received: &[u8]) -> Option<Vec<u8>> {
        let length = self.sizes.transfer_length();
        let mut file =
            SourceBlockDecoder::new(0, &self.sizes, length).decode(self.packets(received))?;
        file.truncate(length as usize);
        Some(file)
    }
}
