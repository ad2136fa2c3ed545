import { crc32, inflateSync } from 'node:zlib';
import Papa from 'papaparse';
import { expect, test } from 'vitest';
import { frequencyAxis, levelAxis, plainGraph, timeAxis, type Graph } from '../../../src/analyze/graph.ts';
import { graphToCsv } from '../../../src/formats/graph/csv.ts';
import { graphFormatOf } from '../../../src/formats/graph/file.ts';
import { writeGraph } from '../../../src/formats/graph/index.ts';
import { rasterise } from '../../../src/formats/graph/raster.ts';
import { label, type Shape } from '../../../src/formats/graph/shapes.ts';
import { graphToSvg } from '../../../src/formats/graph/svg.ts';
import { ticksOf } from '../../../src/formats/graph/ticks.ts';

const HOSTILE = '=HYPERLINK("x"),<script>alert(1)</script> & \'q\'\n\u0000';
const LOOK = { colour: 'trace-0', style: 'measured' } as const;
const GRAPH: Graph = {
  title: HOSTILE,
  simulated: true,
  x: frequencyAxis([10, 1000]),
  y: levelAxis([-20, 20]),
  traces: [
    { ...LOOK, label: HOSTILE, x: [10, 100, 1000], y: [-20, 0, 20] },
    { ...LOOK, label: 'Gap', colour: 'trace-1', x: [10, 100, 1000], y: [5, NaN, -1.5] },
    { ...LOOK, label: 'Own points', colour: 'trace-2', x: [20, 30], y: [1, 2] },
  ],
  marks: [{ axis: 'x', at: 500, label: HOSTILE }],
};
const HEAT: Graph = {
  ...GRAPH,
  y: timeAxis([0, 10]),
  traces: [],
  marks: [],
  surface: {
    kind: 'heat',
    z: levelAxis([-40, 0]),
    x: [10, 1000],
    rows: [
      { at: 0, values: [0, -40] },
      { at: 10, values: [-40, -40] },
    ],
  },
};

/** Checks each chunk's sum, and that no row is filtered. */
function decodePng(bytes: Uint8Array) {
  const file = Buffer.from(bytes);
  expect(file.toString('latin1', 0, 8)).toBe('\x89PNG\r\n\x1a\n');
  const chunks: Record<string, Buffer> = {};
  for (let at = 8; at < file.length; at += 12 + file.readUInt32BE(at)) {
    const body = file.subarray(at + 4, at + 8 + file.readUInt32BE(at));
    expect(file.readUInt32BE(at + 4 + body.length)).toBe(crc32(body));
    chunks[body.toString('latin1', 0, 4)] = body.subarray(4);
  }
  const [width, height] = [chunks.IHDR.readUInt32BE(0), chunks.IHDR.readUInt32BE(4)];
  const rows = inflateSync(chunks.IDAT);
  const stride = 4 * width + 1;
  for (let i = 0; i < rows.length; i += stride) expect(rows[i]).toBe(0);
  const colourAt = (x: number, y: number) => [
    ...rows.subarray(Math.floor(y) * stride + 1 + 4 * Math.floor(x)).subarray(0, 3),
  ];
  return { width, height, colourAt };
}

const pointsOf = (svg: string, colour: string) =>
  [...svg.matchAll(new RegExp(`<polyline points="([^"]*)" stroke="${colour}"`, 'g'))].map(([, points]) =>
    points.split(' ').map(Number),
  );

test('CSV keeps names as text, gaps empty and each trace with its own points', () => {
  const [headings, ...rows] = Papa.parse<string[]>(graphToCsv(GRAPH).trimEnd()).data;
  expect(headings).toEqual([
    'Frequency (Hz)',
    `'=HYPERLINK("x"),<script>alert(1)</script> & 'q'  (simulated): Level (dB)`,
    'Gap (simulated): Level (dB)',
    'Frequency (Hz)',
    'Own points (simulated): Level (dB)',
  ]);
  expect(rows).toEqual([
    ['10', '-20', '5', '20', '1'],
    ['100', '0', '', '30', '2'],
    ['1000', '20', '-1.5', '', ''],
  ]);
  expect(graphToCsv({ ...HEAT, simulated: false })).toBe(
    'Frequency (Hz),At 0 ms: Level (dB),At 10 ms: Level (dB)\n10,0,-40\n1000,-40,-40\n',
  );
});

test('SVG holds names as text, says that it is simulated and needs no other file', () => {
  const svg = graphToSvg(GRAPH) + graphToSvg(HEAT);
  expect(new Set(svg.match(/<\w+/g))).toEqual(new Set(['<svg', '<title', '<polygon', '<text', '<polyline', '<image']));
  expect(svg).not.toMatch(/&(?!#\d+;)|NaN|href="(?!data:)/);
  expect(svg).not.toContain('\u0000');
  expect(svg).toContain('>Simulated</text>');
});

test('a graph that went through JSON is drawn the same', () => {
  const sent = JSON.parse(JSON.stringify(plainGraph(GRAPH)));
  expect(graphToSvg(sent)).toBe(graphToSvg(GRAPH));
  expect(graphToCsv(sent)).toBe(graphToCsv(GRAPH));
});

test('a point lies at its labels in the SVG, and at the same place in the PNG', () => {
  const svg = graphToSvg(GRAPH, { width: 500, height: 300 });
  const [x0, , x1, y1, x2] = pointsOf(svg, '#0072b2').at(-1)!;
  const placeOf = (text: string) =>
    new RegExp(`<text x="([\\d.]+)" y="([\\d.]+)"[^>]*>${text}<`).exec(svg)!.slice(1).map(Number);
  expect(x1).toBeCloseTo((x0 + x2) / 2, 1);
  expect(Math.abs(placeOf('100')[0] - x1)).toBeLessThan(1);
  expect(Math.abs(placeOf('0')[1] - 4 - y1)).toBeLessThan(1);

  const { width, height, colourAt } = decodePng(writeGraph(GRAPH, 'png', { width: 500, height: 300 }));
  expect([width, height]).toEqual([1000, 600]);
  expect(colourAt(2 * x1, 2 * y1)).toEqual([0x00, 0x72, 0xb2]);
  expect(colourAt(2 * x1 + 9, 2 * y1 + 15)).toEqual([255, 255, 255]);
});

test('a heat map is brightest where its data are highest', () => {
  const size = { width: 400, height: 300 };
  const [x, y, width, height] = /<image x="(.*?)" y="(.*?)" width="(.*?)" height="(.*?)"/
    .exec(graphToSvg(HEAT, size))!
    .slice(1)
    .map((text) => 2 * +text);
  const { colourAt } = decodePng(writeGraph(HEAT, 'png', size));
  const brightness = (across: number, down: number) =>
    colourAt(x + across * width, y + down * height).reduce((a, b) => a + b);
  expect(brightness(0.01, 0.99)).toBeGreaterThan(600);
  expect(Math.max(brightness(0.99, 0.99), brightness(0.01, 0.01))).toBeLessThan(100);
});

const painted = (...shapes: Shape[]) => rasterise({ width: 60, height: 20, shapes }, 2).data;

test('a PNG spells accents, Greek and Cyrillic, and marks what its font lacks', () => {
  const spelt = (text: string) => painted(label(text, 2, 14, 'start')).join();
  const texts = ['', 'o', ' o', 'ö', 'ł', 'Ω', 'Ж', '左'];
  expect(new Set(texts.map(spelt)).size).toBe(texts.length);
  expect(spelt('o\u0308₂')).toBe(spelt('ö2'));
});

test('an area takes as much ink as it covers, also where its outline overlaps itself', () => {
  const triangle = [3.2, 2.1, 43.2, 2.1, 20, 17.1];
  for (const points of [triangle, [...triangle, ...triangle]]) {
    const reds = [...painted({ kind: 'area', points, ink: '#000000', opacity: 1 })].filter((_, i) => i % 4 === 0);
    expect(reds.reduce((sum, red) => sum + 1 - red / 255, 0) / (80 * 30 * 0.5)).toBeCloseTo(1, 1.5);
  }
});

test('thinning a long trace keeps a single spike', () => {
  const x = Array.from({ length: 50_000 }, (_, i) => i);
  const traces = [{ ...LOOK, label: '', x, y: x.map((i) => (i === 31_337 ? 20 : -20)) }];
  const [points] = pointsOf(graphToSvg({ ...GRAPH, x: timeAxis([0, 50_000]), traces }), '#0072b2');
  expect(points.length).toBeLessThan(4000);
  expect(new Set(points.filter((_, i) => i % 2)).size).toBe(2);
});

test('axes are labelled with round numbers at any zoom', () => {
  const labels = (axis: Graph['x']) =>
    ticksOf(axis, 800, 60)
      .flatMap(({ label }) => label ?? [])
      .join(' ');
  expect(labels(frequencyAxis())).toBe('20 50 100 200 500 1k 2k 5k 10k 20k');
  expect(labels(frequencyAxis([20, 150]))).toBe('20 30 40 50 60 70 80 90 100 120 150');
  expect(labels(frequencyAxis([41, 49]))).toBe('41 42 43 44 45 46 47 48 49');
  expect(labels(timeAxis([-0.21, 0.65]))).toBe('−0.2 −0.1 0 0.1 0.2 0.3 0.4 0.5 0.6');
  expect(labels({ ...timeAxis([-200, 200]), unit: '°' })).toBe('−180 −135 −90 −45 0 45 90 135 180');
  expect(labels(timeAxis([1, NaN]))).toBe('');
});

test('the format comes from the name', () => {
  expect(graphFormatOf('Room.PNG')).toBe('png');
  expect(() => graphFormatOf('room.jpg')).toThrow(/\.png, \.svg or \.csv/);
});
