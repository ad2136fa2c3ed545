import { describeWave } from '../../../src/identify/modes/dimensions.ts';
import { adviceInWords } from '../../../src/tools/room/advice.ts';
import type { RoomCheck } from '../../../src/tools/room/check.ts';
import { standingOf, takeName } from '../../../src/tools/room/graphs.ts';
import type { RoomStudy } from '../../../src/tools/room/index.ts';
import { formatShare, formatSize, LENGTH_UNITS, type LengthUnit } from '../../../src/tools/room/plan.ts';
import { formatDb, formatHz, listOf } from '../../../src/wording.ts';
import { savedGraphLines } from '../graph-file.ts';
import { textTable } from '../table.ts';

interface Result extends Pick<RoomStudy, 'plan' | 'model' | 'modes' | 'rangeHz' | 'unevennessDb' | 'advice'> {
  readonly unit: LengthUnit;
  readonly simulated: boolean;
  readonly check: RoomCheck | null;
  readonly moved: string;
  readonly playing: readonly string[];
  readonly graphFile: string | null;
}

function modeTable({ modes, check, rangeHz }: Result): string {
  const found = check?.verdict === 'agrees' ? check.measuredModes : [];
  const rows = modes
    .filter(({ frequencyHz }) => frequencyHz <= rangeHz[1])
    .map(({ orders, frequencyHz, decaySeconds }) => {
      const measured = found.find(({ model }) => model?.orders.join() === orders.join());
      const own = [frequencyHz.toFixed(1), decaySeconds.toFixed(2), describeWave(orders)];
      return [...own, measured?.frequencyHz.toFixed(1) ?? '', measured?.decaySeconds.toFixed(2) ?? ''];
    });
  const heading = ['Hz', 'T60 (s)', 'Standing wave', ...(found.length > 0 ? ['Measured Hz', 'Measured T60 (s)'] : [])];
  return textTable(heading, rows);
}

export function describeRoom(result: Result): string {
  const { plan, unit, model, check, advice, moved, rangeHz } = result;
  const fitted = `Fitted: ${formatSize(model.sizeM, unit)}, with walls that absorb ${formatShare(model.absorption)}.`;
  const shares = check?.takes.map((take) => [takeName(plan, take), formatShare(take.explained).replace(' %', '')]);
  const places = advice?.map(({ position, unevennessDb }) => [
    ...position.slice(0, 2).map((metres) => (metres / LENGTH_UNITS[unit]).toFixed(2)),
    unevennessDb.toFixed(1),
  ]);
  return [
    `A room of ${formatSize(plan.sizeM, unit)}${result.simulated ? ' (simulated)' : ''}`,
    modeTable(result),
    ...(shares ? [textTable(['Measurement', 'Explained (%)'], shares)] : []),
    [`${standingOf(check ?? undefined)}.`, check?.reason, advice && fitted].filter(Boolean).join(' '),
    `With ${listOf(result.playing)} playing, the modelled bass is uneven by ${formatDb(result.unevennessDb)} ` +
      `from ${rangeHz.map(formatHz).join(' to ')}. ${adviceInWords(advice, moved, check !== null)}`,
    ...(places?.length
      ? [textTable([`From the front (${unit})`, `From the left (${unit})`, 'Uneven by (dB)'], places)]
      : []),
    ...savedGraphLines(result.graphFile),
  ].join('\n\n');
}
