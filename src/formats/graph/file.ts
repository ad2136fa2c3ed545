// Apart from the PNG's raster and font, so that the page and most commands do not load those.
import type { Graph } from '../../analyze/graph.ts';
import { badOption } from '../../errors.ts';
import { extensionOf } from '../file.ts';
import { encodeText } from '../text.ts';
import { graphToCsv } from './csv.ts';
import type { SheetSize } from './sheet.ts';
import { graphToSvg } from './svg.ts';

export const GRAPH_FORMATS = ['png', 'svg', 'csv'] as const;
export type GraphFormat = (typeof GRAPH_FORMATS)[number];

/** A PNG has this many pixels for each of the sheet's, so that it is sharp on a dense screen and on paper. */
export const PNG_SCALE = 2;

/** Without it, Excel reads names in the system's old code page. */
const BYTE_ORDER_MARK = '\ufeff';

export function graphFormatOf(fileName: string): GraphFormat {
  const format = GRAPH_FORMATS.find((id) => `.${id}` === extensionOf(fileName));
  if (format) return format;
  throw badOption(`The name "${fileName}" does not tell the format. End it in .png, .svg or .csv.`);
}

export function writeGraphAsText(graph: Graph, format: 'svg' | 'csv', size?: SheetSize): Uint8Array {
  return encodeText(format === 'svg' ? graphToSvg(graph, size) : BYTE_ORDER_MARK + graphToCsv(graph));
}
