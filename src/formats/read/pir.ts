import type { Measurement } from '../../signal/types.ts';
import { badFile, stemOf, tagAt, viewOf, type NamedFile } from '../file.ts';
import { decodeSamples } from '../samples.ts';
import { checkedImpulse, unwrapped } from './impulse.ts';

const HEADER_BYTES = 80;
const AT = { sampleRateHz: 24, length: 28, kind: 40 } as const;
const RECORDED_SIGNAL = 0;

export function isPir({ bytes }: NamedFile): boolean {
  return tagAt(bytes, 0) === 'PIR\0';
}

/** ARTA's periodic impulse response. Its samples are taken as they are, without the microphone's sensitivity. */
export function readPir(file: NamedFile): Measurement[] {
  const view = viewOf(file.bytes);
  const end = HEADER_BYTES + (file.bytes.length < HEADER_BYTES ? 0 : 4 * view.getUint32(AT.length, true));
  if (end > file.bytes.length) {
    throw badFile(file, 'is cut short: it ends before its samples do. Copy or export it again.');
  }
  if (view.getInt32(AT.kind, true) === RECORDED_SIGNAL) {
    throw badFile(file, 'is a recording, not an impulse response. Measure an impulse response in ARTA and save that.');
  }
  const [samples] = decodeSamples(file, file.bytes.subarray(HEADER_BYTES, end), 'float32');
  const response = checkedImpulse(file, { sampleRateHz: view.getInt32(AT.sampleRateHz, true), samples: samples! });
  return [{ name: stemOf(file.name), ...unwrapped(response), simulated: false }];
}
