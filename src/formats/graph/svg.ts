import { encode } from 'fast-png';
import { strFromU8 } from 'fflate/browser';
import type { Graph } from '../../analyze/graph.ts';
import { paperColour } from './palette.ts';
import type { Box, Points, Shape } from './shapes.ts';
import { sheetOf, type SheetSize } from './sheet.ts';

/** Text for XML or HTML, in an element or an attribute. What XML cannot hold at all is replaced. */
export function escapeMarkup(text: string): string {
  return text
    .replace(/[\p{Cc}\p{Cs}\ufffe\uffff]/gu, ' ')
    .replace(/[<>&"']/g, (letter) => `&#${letter.charCodeAt(0)};`);
}

const short = (value: number): number => Math.round(value * 100) / 100;
const list = (points: Points): string => points.map(short).join(' ');
const place = ({ left, right, top, bottom }: Box): string =>
  `x="${short(left)}" y="${short(top)}" width="${short(right - left)}" height="${short(bottom - top)}"`;
const opacityOf = (opacity: number): string => (opacity < 1 ? ` opacity="${opacity.toFixed(3)}"` : '');

function element(shape: Shape): string {
  switch (shape.kind) {
    case 'line': {
      const dash = shape.dash ? ` stroke-dasharray="${list(shape.dash)}"` : '';
      const pen = `stroke="${paperColour(shape.ink)}" stroke-width="${shape.width}"${dash}${opacityOf(shape.opacity)}`;
      return `<polyline points="${list(shape.points)}" ${pen}/>`;
    }
    case 'area':
      return `<polygon points="${list(shape.points)}" fill="${paperColour(shape.ink)}"${opacityOf(shape.opacity)}/>`;
    case 'text': {
      const { text, x, y, ink, align, size, bold, turned } = shape;
      const extras = (bold ? ' font-weight="600"' : '') + (turned ? ` transform="rotate(-90 ${list([x, y])})"` : '');
      const look = `fill="${paperColour(ink)}" font-size="${size}" text-anchor="${align}"${extras}`;
      return `<text x="${short(x)}" y="${short(y)}" ${look}>${escapeMarkup(text)}</text>`;
    }
    case 'picture': {
      const data = btoa(strFromU8(encode({ ...shape.pixels, data: shape.pixels.rgba }), true));
      return `<image ${place(shape.box)} preserveAspectRatio="none" href="data:image/png;base64,${data}"/>`;
    }
    case 'clipped': {
      // A nested viewport clips without an id, so that any number of graphs can share a page.
      const { left, right, top, bottom } = shape.box;
      const view = list([left, top, right - left, bottom - top]);
      return `<svg ${place(shape.box)} viewBox="${view}">\n${shape.shapes.map(element).join('\n')}\n</svg>`;
    }
  }
}

/** One `<svg>` element that needs no other file. It can be saved as it is, or put into a page. */
export function graphToSvg(graph: Graph, size?: SheetSize): string {
  const { width, height, shapes } = sheetOf(graph, size);
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}" ` +
      'role="img" fill="none" stroke-linejoin="round" font-family="Inter, Helvetica, Arial, sans-serif">',
    `<title>${escapeMarkup(graph.title)}${graph.simulated ? ' (simulated)' : ''}</title>`,
    ...shapes.map(element),
    '</svg>\n',
  ].join('\n');
}
