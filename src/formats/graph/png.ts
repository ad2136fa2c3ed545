// Written out because the page runs it too, where Node's zlib and CRC are missing. fflate does the compressing, and a
// PNG library would only bring a second deflate for these few lines of framing.
import { zlibSync } from 'fflate/browser';
import { concatenate, viewOf } from '../file.ts';
import type { Pixels } from './shapes.ts';

const SIGNATURE = [0x89, 0x50, 0x4e, 0x47, 0x0d, 0x0a, 0x1a, 0x0a];

const CRC_TABLE = new Uint32Array(256).map((_, byte) => {
  let remainder = byte;
  for (let bit = 0; bit < 8; bit++) remainder = (remainder >>> 1) ^ (remainder & 1 ? 0xedb88320 : 0);
  return remainder;
});

function chunk(type: string, content: Uint8Array): Uint8Array {
  const bytes = new Uint8Array(content.length + 12);
  bytes.set(
    [...type].map((letter) => letter.charCodeAt(0)),
    4,
  );
  bytes.set(content, 8);
  const check = bytes.subarray(4, -4).reduce((crc, byte) => CRC_TABLE[(crc ^ byte) & 255]! ^ (crc >>> 8), ~0);
  viewOf(bytes).setUint32(0, content.length);
  viewOf(bytes).setUint32(bytes.length - 4, ~check);
  return bytes;
}

/** Eight-bit RGBA, each row stored as its difference from the one above (ISO/IEC 15948, filter type 2). */
export function encodePng({ width, height, rgba }: Pixels): Uint8Array<ArrayBuffer> {
  const header = Uint8Array.of(0, 0, 0, 0, 0, 0, 0, 0, 8, 6, 0, 0, 0);
  viewOf(header).setUint32(0, width);
  viewOf(header).setUint32(4, height);
  const stride = 4 * width;
  const rows = new Uint8Array(height * (stride + 1));
  for (let y = 0; y < height; y++) {
    rows[y * (stride + 1)] = 2;
    for (let i = y * stride; i < (y + 1) * stride; i++) rows[i + y + 1] = rgba[i]! - (y > 0 ? rgba[i - stride]! : 0);
  }
  return concatenate([
    SIGNATURE,
    chunk('IHDR', header),
    chunk('IDAT', zlibSync(rows)),
    chunk('IEND', new Uint8Array()),
  ]);
}
