// Java's serialisation format (Java Object Serialization Specification, chapter 6), read as plain data.
import type { EvenroomError } from '../../errors.ts';
import { badFile, concatenate, viewOf, type NamedFile } from '../file.ts';
import { encodeText } from '../text.ts';

export interface JavaObject {
  readonly kind: 'object';
  readonly className: string;
  readonly fields: Map<string, JavaValue>;
}

/** Numbers stay in the file until they are asked for, so that pictures and unused results cost no memory. */
export interface JavaNumbers {
  readonly kind: 'numbers';
  readonly type: string;
  readonly bytes: Uint8Array;
}

interface JavaClass {
  readonly kind: 'class';
  readonly name: string;
  flags: number;
  readonly fields: { readonly name: string; readonly type: string }[];
  /** From the first ancestor down to itself, which is the order of an object's data. */
  lineage: readonly JavaClass[];
}

export type JavaValue =
  null | number | string | JavaObject | JavaNumbers | JavaClass | { readonly kind: 'list'; items: JavaValue[] };

const CODE = {
  null: 0x70,
  reference: 0x71,
  classDescription: 0x72,
  object: 0x73,
  string: 0x74,
  array: 0x75,
  class: 0x76,
  block: 0x77,
  endOfBlocks: 0x78,
  reset: 0x79,
  longBlock: 0x7a,
  longString: 0x7c,
  enum: 0x7e,
} as const;
const [WRITES_ITSELF, EXTERNALIZABLE] = [0x01, 0x04];
const FIRST_HANDLE = 0x7e0000;
const DEEPEST = 100;
const MOST_VALUES = 5_000_000;
/** Only names are used, so the rest of a long text is passed over. */
const LONGEST_TEXT_BYTES = 2000;

/** By the letter that Java gives the type. */
const PRIMITIVES = new Map<string, readonly [bytes: number, read: (view: DataView, at: number) => number]>([
  ['B', [1, (view, at) => view.getInt8(at)]],
  ['Z', [1, (view, at) => view.getUint8(at)]],
  ['C', [2, (view, at) => view.getUint16(at)]],
  ['S', [2, (view, at) => view.getInt16(at)]],
  ['I', [4, (view, at) => view.getInt32(at)]],
  ['F', [4, (view, at) => view.getFloat32(at)]],
  ['J', [8, (view, at) => Number(view.getBigInt64(at))]],
  ['D', [8, (view, at) => view.getFloat64(at)]],
]);

interface Stream {
  readonly file: NamedFile;
  readonly view: DataView;
  readonly objects: JavaObject[];
  /** Where each text stands, from its code to its end. */
  readonly texts: { readonly text: string; readonly start: number; readonly end: number }[];
  /** The texts that name types and constants. */
  readonly symbols: Set<JavaValue>;
  handles: JavaValue[];
  offset: number;
  valuesLeft: number;
}

function damaged({ file, offset }: Stream): EvenroomError {
  return badFile(file, `is damaged near byte ${offset}. Save it again, or export its measurements as WAV or text.`);
}

/** Moves on, and returns where those bytes begin. */
function advance(stream: Stream, byteCount: number): number {
  if (byteCount < 0) throw damaged(stream);
  if (byteCount > stream.view.byteLength - stream.offset) {
    throw badFile(stream.file, 'is cut short: it ends in the middle of its data. Copy or save it again.');
  }
  stream.offset += byteCount;
  return stream.offset - byteCount;
}

function readBytes(stream: Stream, byteCount: number): Uint8Array {
  return stream.file.bytes.subarray(advance(stream, byteCount), stream.offset);
}

function readPrimitive(stream: Stream, type: string): number {
  const [byteCount, read] = PRIMITIVES.get(type)!;
  return read(stream.view, advance(stream, byteCount));
}

const UTF8 = new TextDecoder();

function readText(stream: Stream, lengthType: 'C' | 'J' = 'C'): string {
  return UTF8.decode(readBytes(stream, readPrimitive(stream, lengthType)).subarray(0, LONGEST_TEXT_BYTES));
}

function spend(stream: Stream): void {
  if (--stream.valuesLeft >= 0) return;
  throw badFile(stream.file, `holds more than ${MOST_VALUES} entries. Save fewer measurements in one file.`);
}

function remember<Value extends JavaValue>(stream: Stream, value: Value): Value {
  stream.handles.push(value);
  return value;
}

/** What a class wrote in a form of its own. It has to be read, since later values may refer to it. */
function readExtras(stream: Stream, depth: number): void {
  while (stream.file.bytes[stream.offset] !== CODE.endOfBlocks) readValue(stream, depth);
  advance(stream, 1);
}

function asClass(stream: Stream, value: JavaValue): JavaClass {
  if (typeof value !== 'object' || value?.kind !== 'class') throw damaged(stream);
  return value;
}

function readSymbol(stream: Stream, depth: number): JavaValue {
  const symbol = readValue(stream, depth);
  stream.symbols.add(symbol);
  return symbol;
}

function readClassDescription(stream: Stream, depth: number): JavaClass {
  const name = readText(stream);
  const described = remember<JavaClass>(stream, { kind: 'class', name, flags: 0, fields: [], lineage: [] });
  advance(stream, 8);
  described.flags = readPrimitive(stream, 'Z');
  for (let left = readPrimitive(stream, 'C'); left > 0; left--) {
    spend(stream);
    const type = String.fromCharCode(readPrimitive(stream, 'Z'));
    described.fields.push({ type, name: readText(stream) });
    if (!PRIMITIVES.has(type) && typeof readSymbol(stream, depth) !== 'string') throw damaged(stream);
  }
  readExtras(stream, depth);
  const parent = readValue(stream, depth);
  described.lineage = [...(parent === null ? [] : asClass(stream, parent).lineage), described];
  if (described.lineage.length > DEEPEST) throw damaged(stream);
  return described;
}

function readObject(stream: Stream, depth: number): JavaObject {
  const { name, flags, lineage } = asClass(stream, readValue(stream, depth));
  const object = remember<JavaObject>(stream, { kind: 'object', className: name, fields: new Map() });
  stream.objects.push(object);
  if (flags & EXTERNALIZABLE) {
    readExtras(stream, depth);
    return object;
  }
  for (const ancestor of lineage) {
    spend(stream);
    for (const { name, type } of ancestor.fields) {
      spend(stream);
      object.fields.set(name, PRIMITIVES.has(type) ? readPrimitive(stream, type) : readValue(stream, depth));
    }
    if (ancestor.flags & WRITES_ITSELF) readExtras(stream, depth);
  }
  return object;
}

function readArray(stream: Stream, depth: number): JavaValue {
  const type = asClass(stream, readValue(stream, depth)).name.charAt(1);
  const length = readPrimitive(stream, 'I');
  const [itemBytes] = PRIMITIVES.get(type) ?? [];
  if (itemBytes) return remember(stream, { kind: 'numbers', type, bytes: readBytes(stream, length * itemBytes) });
  const list = remember(stream, { kind: 'list', items: [] as JavaValue[] });
  while (list.items.length < length) list.items.push(readValue(stream, depth));
  return list;
}

function readValue(stream: Stream, outerDepth: number): JavaValue {
  const depth = outerDepth + 1;
  if (depth > DEEPEST) throw damaged(stream);
  spend(stream);
  const code = readPrimitive(stream, 'Z');
  switch (code) {
    case CODE.null:
      return null;
    case CODE.reference: {
      const value = stream.handles[readPrimitive(stream, 'I') - FIRST_HANDLE];
      if (value === undefined) throw damaged(stream);
      return value;
    }
    case CODE.classDescription:
      return readClassDescription(stream, depth);
    case CODE.object:
      return readObject(stream, depth);
    case CODE.array:
      return readArray(stream, depth);
    case CODE.string:
    case CODE.longString: {
      const start = stream.offset - 1;
      const text = readText(stream, code === CODE.string ? 'C' : 'J');
      stream.texts.push({ text, start, end: stream.offset });
      return remember(stream, text);
    }
    case CODE.class:
      return remember(stream, readValue(stream, depth));
    case CODE.enum: {
      readValue(stream, depth);
      // The constant's handle comes before that of its name, which stands for it here.
      const handle = stream.handles.push(null) - 1;
      return (stream.handles[handle] = readSymbol(stream, depth));
    }
    case CODE.block:
    case CODE.longBlock:
      advance(stream, readPrimitive(stream, code === CODE.block ? 'Z' : 'I'));
      return null;
    case CODE.reset:
      stream.handles = [];
      return null;
    default:
      throw damaged(stream);
  }
}

export function isJavaStream(bytes: Uint8Array): boolean {
  return [0xac, 0xed, 0x00, 0x05].every((byte, i) => bytes[i] === byte);
}

function readStream(file: NamedFile): Stream {
  const stream: Stream = {
    file,
    view: viewOf(file.bytes),
    objects: [],
    texts: [],
    symbols: new Set(),
    handles: [],
    offset: 4,
    valuesLeft: MOST_VALUES,
  };
  while (stream.offset < file.bytes.length) readValue(stream, 0);
  return stream;
}

/** Every object in the stream, at any depth, in the order in which they begin. No class is ever run. */
export function readJavaObjects(file: NamedFile): JavaObject[] {
  return readStream(file).objects;
}

/** Values refer to each other by their order and not by their offsets, so a text may change its length. */
export function withJavaTexts(file: NamedFile, replace: (text: string) => string): Uint8Array {
  const { texts, symbols } = readStream(file);
  const parts: ArrayLike<number>[] = [];
  let copied = 0;
  for (const { text, start, end } of texts.filter(({ text }) => !symbols.has(text))) {
    const replacement = replace(text);
    if (replacement === text) continue;
    const bytes = encodeText(replacement);
    parts.push(file.bytes.subarray(copied, start), [CODE.string, bytes.length >> 8, bytes.length & 0xff], bytes);
    copied = end;
  }
  return concatenate([...parts, file.bytes.subarray(copied)]);
}

export function objectIn(owner: JavaObject | undefined, field: string): JavaObject | undefined {
  const value = owner?.fields.get(field);
  return typeof value === 'object' && value?.kind === 'object' ? value : undefined;
}

export function textIn(owner: JavaObject | undefined, field: string): string | undefined {
  const value = owner?.fields.get(field);
  return typeof value === 'string' ? value : undefined;
}

/** A finite number, plain or boxed. A boolean is 0 or 1. */
export function numberIn(owner: JavaObject | undefined, field: string): number | undefined {
  const value = objectIn(owner, field)?.fields.get('value') ?? owner?.fields.get(field);
  return typeof value === 'number' && Number.isFinite(value) ? value : undefined;
}

/** The length of an array of numbers, without decoding it. */
export function countIn(owner: JavaObject | undefined, field: string): number {
  const value = owner?.fields.get(field);
  return typeof value === 'object' && value?.kind === 'numbers'
    ? value.bytes.length / PRIMITIVES.get(value.type)![0]
    : 0;
}

export function numbersIn(owner: JavaObject | undefined, field: string): Float64Array | undefined {
  const value = owner?.fields.get(field);
  if (typeof value !== 'object' || value?.kind !== 'numbers') return undefined;
  const [itemBytes, read] = PRIMITIVES.get(value.type)!;
  const view = viewOf(value.bytes);
  return new Float64Array(value.bytes.length / itemBytes).map((_, i) => read(view, i * itemBytes));
}
