import { encode } from 'fast-png';
import type { Graph } from '../../analyze/graph.ts';
import { PNG_SCALE, writeGraphAsText, type GraphFormat } from './file.ts';
import { rasterise } from './raster.ts';
import { sheetOf, type SheetSize } from './sheet.ts';

/** A file's bytes. CSV starts with a byte order mark, by which spreadsheets know UTF-8. */
export function writeGraph(graph: Graph, format: GraphFormat, size?: SheetSize): Uint8Array {
  if (format !== 'png') return writeGraphAsText(graph, format, size);
  return encode(rasterise(sheetOf(graph, size), PNG_SCALE));
}
