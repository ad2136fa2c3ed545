// A step's target and limits, together with what the design and the system add to them.
import { filteredSpin } from '../../analyze/spin/curves.ts';
import { headroomDb, type Headroom, type HeadroomPoint } from '../../measure/headroom/result.ts';
import { clamp, indexOfMax, mean } from '../../numeric/statistics.ts';
import { logGrid } from '../../signal/grid.ts';
import { chainsBetween, type Pipeline } from '../../system/pipeline.ts';
import { outputDriveDb } from '../../system/response.ts';
import type { System, WayId } from '../../system/system.ts';
import { mapTaps } from '../../system/taps.ts';
import { spareDb } from '../headroom.ts';
import { suggestHighpass } from '../highpass.ts';
import { settingsFor, type EqSettings } from '../options.ts';
import { supportSettingsSchema, type SupportSettings } from '../support/options.ts';
import type { TargetSettings } from '../target.ts';
import { anechoicOf } from './anechoic.ts';
import { bandsFor, deviceForSubs } from './limits.ts';
import { blocksOf } from './pipeline.ts';
import type { Design, Step } from './schema.ts';
import { distinct, speakerOf, stepsBefore, wiringBefore, type Wiring } from './wiring.ts';

export function ownHeadroom(system: System<unknown>, step: Step<unknown>, way: WayId): Headroom | undefined {
  return step.ignoresHeadroom ? undefined : speakerOf(system, way)?.ways.find(({ id }) => id === way)?.headroom;
}

export const supportSettingsOf = ({ support }: Step<unknown>): SupportSettings =>
  supportSettingsSchema.parse(support ?? {});

/** Support follows the last step that has brought a main loudspeaker to a target, or else the subwoofers. */
export function targetFor(system: System<unknown>, design: Design<unknown>, step: Step<unknown>): TargetSettings {
  const { isSubwoofer } = wiringBefore(system, design, step.id);
  const aimed = stepsBefore(design, step.id).filter(({ kind }) => kind !== 'crossover' && kind !== 'align');
  const leading = aimed.findLast(({ scope }) => !scope.every(isSubwoofer)) ?? aimed.at(-1) ?? step;
  return leading.settings.target;
}

/** Where loudness is judged, of a loudspeaker and of a subwoofer that plays alone. */
const LOUDNESS_HZ = { main: logGrid([200, 4000], 3), subwoofer: logGrid([30, 80], 6) };
/** The lowest that a headroom can state, which leaves 60 dB for what a crossover keeps from a way. */
const LISTENING_DBFS = -60;

/** The level of the ways that set the volume. The listener turns back up whatever the pipeline takes off it. */
function loudnessDb(pipeline: Pipeline, wiring: Wiring, way: WayId): number {
  const heard = wiring.onBus.includes(way) ? (wiring.crossedToBus[0] ?? way) : way;
  const frequencyHz = LOUDNESS_HZ[wiring.isSubwoofer(heard) ? 'subwoofer' : 'main'];
  const drivesDb = wiring.unitOf(heard).map((one) => outputDriveDb(pipeline, outputOf(pipeline, one), frequencyHz));
  return mean(frequencyHz.map((_, i) => Math.max(...drivesDb.map((db) => db[i]!))));
}

const outputOf = ({ outputs }: Pipeline, way: WayId): number => outputs.findIndex((output) => output.way === way);

/** What may be added ahead of these ways: at each tone the least that one has to spare, after its own path. */
function headroomThrough(pipeline: Pipeline, measured: readonly [WayId, Headroom][], referenceDb: number): Headroom {
  const measuredHz = measured.flatMap(([, { points }]) => points.map(({ frequencyHz }) => frequencyHz));
  // Below the lowest tone nothing may be added to a way, unless its path keeps the bass from it.
  const belowHz = logGrid([10, Math.min(...measuredHz) / 1.2], 3);
  const tonesHz = Float64Array.from(distinct([...belowHz, ...measuredHz]))
    .sort()
    .subarray(0, 200);
  const sparesDb = measured.map(([way, headroom]) => {
    const driveDb = outputDriveDb(pipeline, outputOf(pipeline, way), tonesHz);
    return spareDb(headroom, tonesHz).map((db, i) => db - driveDb[i]! + referenceDb);
  });
  const points = Array.from(tonesHz, (frequencyHz, i): HeadroomPoint => {
    const weakest = indexOfMax(sparesDb.map((db) => -db[i]!));
    const [headroom, db] = [measured[weakest]![1], sparesDb[weakest]![i]!];
    const point = headroom.points.find((one) => one.frequencyHz === frequencyHz);
    const isUnknown = point && headroomDb(headroom, point) === null && db < 6;
    const levelDbfs = isUnknown ? null : clamp(LISTENING_DBFS + db, -120, 0);
    return { frequencyHz, levelDbfs, ending: point?.ending ?? 'highest-level' };
  });
  return { ...measured[0]![1], listeningDbfs: LISTENING_DBFS, points };
}

/** Where the samples of earlier taps are not at hand, those count as flat, and support as silent. */
export function settingsOf(system: System<unknown>, design: Design<unknown>, step: Step<unknown>): EqSettings {
  const { sampleRateHz } = design;
  const device = step.kind === 'subs' ? deviceForSubs(design) : design.device;
  const wiring = wiringBefore(system, design, step.id);
  const pipeline = mapTaps(blocksOf(system, design, step.id), (taps, isBass) =>
    taps instanceof Float64Array ? taps : Float64Array.of(isBass ? 0 : 1),
  );
  function headroomOf(way: WayId, heard: readonly WayId[]): Headroom | null {
    const measured = heard.flatMap((one): [WayId, Headroom][] => {
      const headroom = ownHeadroom(system, step, one);
      return headroom && outputOf(pipeline, one) >= 0 ? [[one, headroom]] : [];
    });
    const paths = pipeline.inputs.flatMap((_, input) => chainsBetween(pipeline, input, outputOf(pipeline, way)));
    if (measured.length === 0 || paths.flat().length === 0) return measured[0]?.[1] ?? null;
    return headroomThrough(pipeline, measured, loudnessDb(pipeline, wiring, way));
  }
  const scope = design.steps.some(({ id }) => id === step.id) ? step.scope : [];
  const headroom = scope.map((way) => headroomOf(way, wiring.heardWith(way)));

  // After a crossover the high-pass is the main loudspeakers' own, so the subwoofers' limits do not choose it.
  let { highpass } = step.settings;
  if (highpass === 'auto' && scope.some((way) => wiring.crossedToBus.includes(way))) {
    const own = scope.flatMap((way) => headroomOf(way, wiring.unitOf(way)) ?? []);
    const suggested = suggestHighpass([{ headrooms: own, makeUpDb: 0 }]);
    highpass = suggested && { frequencyHz: suggested.frequencyHz, order: suggested.order };
  }
  // What earlier steps have corrected of the loudspeaker must not be corrected again.
  const given = scope.length > 0 ? anechoicOf(system, design, step) : undefined;
  const anechoic = given && {
    ...given,
    spins: given.spins.map((spin, k) =>
      filteredSpin(spin, (hz) => outputDriveDb(pipeline, outputOf(pipeline, scope[k]!), hz)),
    ),
  };
  const settings = {
    ...step.settings,
    ...(anechoic && { anechoic }),
    highpass,
    sampleRateHz,
    ...(headroom.some(Boolean) && { headroom }),
  };
  const bands = bandsFor(system, design, step);
  // With no room left the page can still draw, and `designStep` refuses.
  return device
    ? settingsFor(bands === undefined ? device : { ...device, bands: Math.max(1, bands) }, settings)
    : settings;
}
