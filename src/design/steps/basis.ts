// What a step stands on, and whether that has changed since it was designed.
import { BAND_TYPES, type FilterType } from '../../filters/band.ts';
import { holdsType, type Device } from '../../filters/device.ts';
import { notice, type Notice } from '../../notice.ts';
import { weightIn, type System } from '../../system/system.ts';
import { mapTaps } from '../../system/taps.ts';
import { mostBoostDb } from '../eq/parametric/device-limits.ts';
import { anechoicOf } from './anechoic.ts';
import { bandsFor, canInvert, deviceForSubs, isForReceiver, mostDelayMs } from './limits.ts';
import { editsOf } from './pipeline.ts';
import { hasBands, stepName, type Basis, type Design, type Step, type StepKind } from './schema.ts';
import { ownHeadroom, supportSettingsOf, targetFor } from './settings.ts';
import { equalizerOf, stepsBefore, stepsUnder, takesFor, waysHeard } from './wiring.ts';

/** With sorted keys, and without the locks, which change no sound. */
function canonical(_: string, value: unknown): unknown {
  if (typeof value !== 'object' || value === null || Array.isArray(value)) return value;
  const entries = Object.entries(value).filter(([key]) => key !== 'locked');
  return Object.fromEntries(entries.sort(([a], [b]) => (a < b ? -1 : 1)));
}

/** FNV-1a, twice with unlike factors. It only has to notice a change. */
function digest(value: unknown): string {
  const text = JSON.stringify(value, canonical);
  const hashes = [0x01000193, 0x5bd1e995].map((factor) => {
    let hash = 0x811c9dc5;
    for (let i = 0; i < text.length; i++) hash = Math.imul(hash ^ text.charCodeAt(i), factor);
    return (hash >>> 0).toString(36);
  });
  return hashes.join('');
}

/** Beyond these a device's limit binds no design. */
const AMPLE = { boostDb: 40, firTaps: 131_072, bandsPerSub: 36 };

/** Only what can change a step of this kind, so that a choice between programs without limits outdates nothing. */
function limitsOn(kind: StepKind, device: Device | undefined): unknown {
  const { frequencyHz, gainDb, q, shelfQ, qConvention, graphic, firTaps = Infinity, delay, polarity } = device ?? {};
  const lacks = (...types: FilterType[]): FilterType[] =>
    types.filter((type) => device && !holdsType(device, type) && !holdsType(device, 'biquad'));
  const bands = {
    ...{ frequencyHz, gainDb, q, shelfQ, qConvention, graphic, lacks: lacks(...BAND_TYPES) },
    boostDb: Math.min(device ? mostBoostDb(device) : Infinity, AMPLE.boostDb),
    firTaps: Math.min(firTaps, AMPLE.firTaps),
  };
  return {
    eq: bands,
    subs: [bands, lacks('allpass'), delay === false, polarity === false],
    crossover: [lacks('lowpass', 'highpass'), mostDelayMs(device) === 0, canInvert(device)],
    align: [],
    fir: [],
    system: [
      bands,
      lacks('lowpass', 'highpass'),
      mostDelayMs(device),
      canInvert(device),
      device?.routing,
      device?.equalizes,
    ],
    support: [device?.routing && [bands, device.bands], device?.routing, isForReceiver(device)],
  }[kind];
}

function settingsBasis(system: System<unknown>, design: Design<unknown>, step: Step<unknown>): unknown {
  const { kind, scope, settings, together } = step;
  const own =
    kind === 'support' ? supportSettingsOf(step) : kind === 'eq' || kind === 'align' ? {} : (step[kind] ?? {});
  const shared = {
    kind,
    scope,
    own,
    limits: limitsOn(kind, kind === 'subs' ? deviceForSubs(design) : design.device),
    rateHz: design.sampleRateHz,
  };
  if (equalizerOf(system, design, step) !== 'none' && design.device?.bands !== undefined) {
    const filters = Math.min(bandsFor(system, design, step)!, AMPLE.bandsPerSub);
    if (filters < AMPLE.bandsPerSub) return { ...shared, together, filters, bands: limitsOn('eq', design.device) };
  }
  if (kind === 'crossover' || kind === 'align') return { ...shared, together };
  const headroom = waysHeard(system, design, step).map((way) => ownHeadroom(system, step, way));
  if (kind === 'support')
    return { ...shared, target: targetFor(system, design, step), effort: settings.effort, headroom };
  const bands = Math.min(
    bandsFor(system, design, step) ?? Infinity,
    kind === 'subs' ? AMPLE.bandsPerSub : settings.bands,
  );
  const anechoic = anechoicOf(system, design, step);
  return {
    ...shared,
    settings: { ...settings, bands, anechoic },
    headroom,
    together: kind === 'subs' ? together : undefined,
  };
}

/** The same for samples and for references to their files. Names and outputs play no part. */
export function basisOf(system: System<unknown>, design: Design<unknown>, step: Step<unknown>): Basis {
  const { area } = design;
  // Seats tell which takes are added up. Where nothing is, they may be set freely.
  const isAlone =
    (step.kind === 'eq' || step.kind === 'fir') && waysHeard(system, design, step).length === step.scope.length;
  const takes = takesFor(system, design, step).map((take) =>
    [take.id, take.edition, take.ways, weightIn(area, take), isAlone ? '' : take.seat].join(),
  );
  // A step's own basis stands for its taps.
  const steps = stepsUnder(system, design, step).map((earlier) => mapTaps(editsOf(earlier), () => earlier.basis));
  return {
    takes: digest([takes.sort(), step.kind === 'align' || step.kind === 'system' ? area?.seats[0]?.seat : undefined]),
    settings: digest(settingsBasis(system, design, step)),
    steps: digest(steps),
    sampleRateHz: design.sampleRateHz,
  };
}

export interface Standing {
  readonly state: 'current' | 'stale' | 'missing';
  /** Why it is not current. */
  readonly notice?: Notice<'step-missing' | 'step-stale'>;
}

type Change = Exclude<keyof Basis, 'sampleRateHz'>;

const CHANGES: Readonly<Record<Change, string>> = {
  steps: 'An earlier step has changed',
  takes: 'The measurements have changed',
  settings: 'The target or the limits have changed',
};

function stale(step: Step<unknown>, changed: Change, cause: string = CHANGES[changed]): Standing {
  const subject = step.kind === 'eq' ? 'these bands were' : `this ${stepName(step)} was`;
  return { state: 'stale', notice: notice('step-stale', { changed }, `${cause} since ${subject} designed.`) };
}

function ownStanding(system: System<unknown>, design: Design<unknown>, step: Step<unknown>): Standing {
  const { kind, basis, result } = step;
  const isByHand = hasBands(step);
  if (!result || !(basis || isByHand)) {
    const isEmpty = kind === 'eq' && !isByHand && !basis;
    const text = isEmpty ? 'No bands have been designed yet.' : `This ${stepName(step)} has not been designed yet.`;
    return { state: 'missing', notice: notice('step-missing', {}, text) };
  }
  const now = basisOf(system, design, step);
  const changed = basis && (Object.keys(CHANGES) as Change[]).find((key) => basis[key] !== now[key]);
  if (changed === 'settings' && (kind === 'system' || kind === 'support'))
    return stale(step, changed, 'A setting or the device has changed');
  return changed ? stale(step, changed) : { state: 'current' };
}

/** A step is also stale while one that it stands on is not current, unless that one is locked. */
export function standingOf(system: System<unknown>, design: Design<unknown>, step: Step<unknown>): Standing {
  const own = ownStanding(system, design, step);
  if (own.state !== 'current') return own;
  const under = new Set(stepsUnder(system, design, step));
  for (const earlier of stepsBefore(design, step.id).reverse()) {
    if (!under.has(earlier) || (earlier.locked && earlier.result)) continue;
    if (ownStanding(system, design, earlier).state !== 'current')
      return stale(step, 'steps', `What the ${stepName(earlier)} stands on has changed`);
    for (const lower of stepsUnder(system, design, earlier)) under.add(lower);
  }
  return own;
}
