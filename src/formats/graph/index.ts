import type { Graph } from '../../analyze/graph.ts';
import { badOption } from '../../errors.ts';
import { extensionOf } from '../file.ts';
import { encodeText } from '../text.ts';
import { graphToCsv } from './csv.ts';
import { encodePng } from './png.ts';
import { rasterise } from './raster.ts';
import { sheetOf, type SheetSize } from './sheet.ts';
import { graphToSvg } from './svg.ts';

export { graphToCsv, graphToSvg };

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

/** A file's bytes. CSV starts with a byte order mark, by which spreadsheets know UTF-8. */
export function writeGraph(graph: Graph, format: GraphFormat, size?: SheetSize): Uint8Array {
  if (format === 'png') return encodePng(rasterise(sheetOf(graph, size), PNG_SCALE));
  return encodeText(format === 'svg' ? graphToSvg(graph, size) : BYTE_ORDER_MARK + graphToCsv(graph));
}
