// Paints a drawing without a canvas, with smooth edges. The libraries for that do not fit a synchronous function that
// runs anywhere: resvg and Skia are native code or start asynchronously, and pureimage has no dashes and jagged edges.
import type { ImageData } from 'fast-png';
import { clamp } from '../../numeric/statistics.ts';
import { contoursOf } from './lettering.ts';
import { paperColour, rgbOf, type Rgb } from './palette.ts';
import type { Box, Drawing, Ink, Picture, Pixels, Points, Shape } from './shapes.ts';

/** A line's cover of each pixel is gathered first, so that it is no darker where it crosses itself. */
interface Sheet extends Pixels {
  readonly cover: Float32Array;
  readonly covered: number[];
}

const SCANS_PER_ROW = 4;

function cover(sheet: Sheet, index: number, share: number): void {
  if (share <= sheet.cover[index]!) return;
  if (sheet.cover[index] === 0) sheet.covered.push(index);
  sheet.cover[index] = share;
}

function blend({ rgba }: Sheet, index: number, rgb: Rgb, share: number): void {
  for (let k = 0; k < 3; k++) rgba[4 * index + k]! += share * (rgb[k]! - rgba[4 * index + k]!);
}

function inkCovered(sheet: Sheet, ink: Ink, opacity: number): void {
  const rgb = rgbOf(paperColour(ink));
  for (const index of sheet.covered) {
    blend(sheet, index, rgb, opacity * Math.min(1, sheet.cover[index]!));
    sheet.cover[index] = 0;
  }
  sheet.covered.length = 0;
}

/** By each pixel's distance from the nearest segment, which rounds ends and corners. */
function coverLine(sheet: Sheet, points: Points, width: number, clip: Box): void {
  const reach = width / 2 + 0.5;
  for (let i = 0; i + 3 < points.length; i += 2) {
    const [x0, y0] = [points[i]! - 0.5, points[i + 1]! - 0.5];
    const [dx, dy] = [points[i + 2]! - points[i]!, points[i + 3]! - points[i + 1]!];
    const lastRow = Math.min(clip.bottom - 1, y0 + Math.max(0, dy) + reach);
    for (let y = Math.max(clip.top, Math.ceil(y0 + Math.min(0, dy) - reach)); y <= lastRow; y++) {
      const enters = dy === 0 ? 0 : dx * clamp((y - y0 - reach) / dy, 0, 1);
      const leaves = dy === 0 ? dx : dx * clamp((y - y0 + reach) / dy, 0, 1);
      const last = Math.min(clip.right - 1, x0 + Math.max(enters, leaves) + reach);
      for (let x = Math.max(clip.left, Math.ceil(x0 + Math.min(enters, leaves) - reach)); x <= last; x++) {
        const along = clamp(((x - x0) * dx + (y - y0) * dy) / (dx * dx + dy * dy || 1), 0, 1);
        cover(sheet, y * sheet.width + x, reach - Math.sqrt((x - x0 - along * dx) ** 2 + (y - y0 - along * dy) ** 2));
      }
    }
  }
}

/** By the non-zero rule, as in SVG and on a canvas, along several scan lines in each row. */
function fillArea(sheet: Sheet, contours: readonly Points[], ink: Ink, opacity: number, clip: Box): void {
  const rows = new Map<number, [x: number, turn: number][][]>();
  for (const points of contours) {
    const scanAt = (i: number): number => points[i + 1]! * SCANS_PER_ROW - 0.5;
    for (let i = 0; i < points.length; i += 2) {
      const next = (i + 2) % points.length;
      const [from, to] = [scanAt(i), scanAt(next)];
      const end = Math.min(clip.bottom * SCANS_PER_ROW, Math.max(from, to));
      for (let scan = Math.max(clip.top * SCANS_PER_ROW, Math.ceil(Math.min(from, to))); scan < end; scan++) {
        const x = points[i]! + ((points[next]! - points[i]!) * (scan - from)) / (to - from);
        const y = Math.floor(scan / SCANS_PER_ROW);
        if (!rows.has(y)) rows.set(y, []);
        (rows.get(y)![scan % SCANS_PER_ROW] ??= []).push([clamp(x, clip.left, clip.right), Math.sign(to - from)]);
      }
    }
  }
  // Each edge changes the cover of all the pixels to its right, so a row is the running sum of these changes.
  const changes = new Float32Array(sheet.width + 2);
  const rgb = rgbOf(paperColour(ink));
  for (const [y, scans] of rows) {
    let [first, last] = [clip.right, clip.left];
    scans.forEach((crossings) => {
      let winding = 0;
      for (const [x, turn] of crossings.sort((a, b) => a[0] - b[0])) {
        const change = ((winding === 0 ? 1 : 0) - (winding + turn === 0 ? 1 : 0)) / SCANS_PER_ROW;
        winding += turn;
        changes[Math.floor(x)]! += change * (1 - (x % 1));
        changes[Math.floor(x) + 1]! += change * (x % 1);
        [first, last] = [Math.min(first, Math.floor(x)), Math.max(last, Math.ceil(x))];
      }
    });
    for (let x = first, share = 0; x < last; x++) {
      share += changes[x]!;
      if (share > 1e-3) blend(sheet, y * sheet.width + x, rgb, opacity * share);
    }
    changes.fill(0, first, last + 2);
  }
}

function dashesOf(points: Points, pattern: readonly number[]): Points[] {
  const pieces = [points.slice(0, 2)];
  let remaining = pattern[0]!;
  for (let i = 0; i + 3 < points.length; i += 2) {
    const [dx, dy] = [points[i + 2]! - points[i]!, points[i + 3]! - points[i + 1]!];
    const length = Math.hypot(dx, dy);
    for (; remaining < length; remaining += pattern[(pieces.length - 1) % pattern.length]!) {
      const cut = [points[i]! + (dx * remaining) / length, points[i + 1]! + (dy * remaining) / length];
      pieces.at(-1)!.push(...cut);
      pieces.push(cut);
    }
    remaining -= length;
    pieces.at(-1)!.push(points[i + 2]!, points[i + 3]!);
  }
  return pieces.filter((_, i) => i % 2 === 0);
}

function paintPicture(sheet: Sheet, { width, height, rgba }: Picture['pixels'], box: Box): void {
  for (let y = box.top; y < box.bottom; y++) {
    const row = width * Math.floor((height * (y - box.top)) / (box.bottom - box.top));
    for (let x = box.left; x < box.right; x++) {
      const from = 4 * (row + Math.floor((width * (x - box.left)) / (box.right - box.left)));
      if (rgba[from + 3] === 0) continue;
      for (let k = 0; k < 3; k++) sheet.rgba[4 * (y * sheet.width + x) + k] = rgba[from + k]!;
    }
  }
}

function paint(sheet: Sheet, shape: Shape, scale: number, clip: Box): void {
  const scaled = (points: Points): Points => points.map((value) => value * scale);
  const inside = ({ left, right, top, bottom }: Box): Box => ({
    left: Math.max(clip.left, Math.round(left * scale)),
    right: Math.min(clip.right, Math.round(right * scale)),
    top: Math.max(clip.top, Math.round(top * scale)),
    bottom: Math.min(clip.bottom, Math.round(bottom * scale)),
  });
  switch (shape.kind) {
    case 'line':
      for (const piece of shape.dash ? dashesOf(shape.points, shape.dash) : [shape.points]) {
        // Round ends lengthen each dash, so a dashed line is drawn thinner to keep its gaps.
        coverLine(sheet, scaled(piece), shape.width * scale * (shape.dash ? 0.7 : 1), clip);
      }
      return inkCovered(sheet, shape.ink, shape.opacity);
    case 'area':
      return fillArea(sheet, [scaled(shape.points)], shape.ink, shape.opacity, clip);
    case 'text':
      return fillArea(sheet, contoursOf(shape).map(scaled), shape.ink, 1, clip);
    case 'picture':
      return paintPicture(sheet, shape.pixels, inside(shape.box));
    case 'clipped':
      for (const part of shape.shapes) paint(sheet, part, scale, inside(shape.box));
  }
}

/** On white, with `scale` pixels for each of the drawing's. */
export function rasterise(drawing: Drawing, scale: number): ImageData {
  const [width, height] = [Math.round(drawing.width * scale), Math.round(drawing.height * scale)];
  const rgba = new Uint8ClampedArray(4 * width * height).fill(255);
  const sheet = { width, height, rgba, cover: new Float32Array(width * height), covered: [] };
  for (const shape of drawing.shapes) paint(sheet, shape, scale, { left: 0, right: width, top: 0, bottom: height });
  return { width, height, data: rgba };
}
