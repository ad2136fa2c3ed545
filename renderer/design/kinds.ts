// What a design can be. The Design and Export steps are frames around the parts that each kind names here.
import type { Draft } from 'immer';
import type { Component } from 'svelte';
import { highpassOf, type SuggestedHighpass } from '../../src/design/highpass.ts';
import { bandsLevelDb } from '../../src/filters/biquad.ts';
import type { DesignKindId, ProjectDesign } from '../../src/project/design.ts';
import BandsExport from '../export/BandsExport.svelte';
import FirExport from '../export/FirExport.svelte';
import BandsSettings from './BandsSettings.svelte';
import BandsView from './BandsView.svelte';
import { activeBands, current } from './current.svelte.ts';
import { deviceOf, setDevice } from './devices.ts';
import { searchBands } from './editing.ts';
import { becomeFir } from './fir/choices.ts';
import { currentFir } from './fir/filter.svelte.ts';
import FirSettings from './fir/FirSettings.svelte';
import FirView from './fir/FirView.svelte';
import { firLevels } from './fir/levels.ts';
import { currentSubs } from './subs/design.svelte.ts';
import { becomeSubs } from './subs/members.ts';
import SubsExport from './subs/SubsExport.svelte';
import SubsSettings from './subs/SubsSettings.svelte';
import SubsVerify from './subs/SubsVerify.svelte';
import SubsView from './subs/SubsView.svelte';

/** Without the preamp and the channel's gain. */
export interface ChannelLevels {
  filterDb(frequencyHz: Float64Array): Float64Array;
  /** What that adds to the smoothed measurement. */
  effectDb(frequencyHz: Float64Array): Float64Array;
}

export interface DesignKind {
  readonly id: DesignKindId;
  readonly label: string;
  /** What it gives, to follow "Export the". */
  readonly product: string;
  /** The middle of the Design step, its settings, and the whole Export step. */
  readonly View: Component;
  readonly Settings: Component<{ design: ProjectDesign }>;
  readonly Export: Component<{ warnings: readonly string[] }>;
  /** The whole Verify step, where that is not a matter of one channel at a time. */
  readonly Verify?: Component;
  /** It picks its loudspeakers in its own settings, and has no curve to compare with another design's. */
  readonly standsAlone?: boolean;
  /** Fits a design's settings to the kind that it has just been given. */
  adopt?(design: Draft<ProjectDesign>): void;
  /** Designs the one on screen. Edits that it makes belong to `gesture`. */
  search(gesture: unknown): Promise<void>;
  /** Whether the one on screen can be exported. */
  isReady(): boolean;
  /** All that the Design step warns of, for the Export step to repeat. */
  warnings(): readonly string[];
  /** For the graph. Undefined while they are not known. */
  levels(design: ProjectDesign, channel: number): ChannelLevels | undefined;
}

function warningsOf(
  result: { warnings: readonly string[]; suggestedHighpass?: SuggestedHighpass } | undefined,
): readonly string[] {
  const { warnings = [], suggestedHighpass } = result ?? {};
  return suggestedHighpass ? [...warnings, suggestedHighpass.reason] : warnings;
}

/** A FIR filter sets the limits for bands aside. */
function keepToDevice(design: Draft<ProjectDesign>): void {
  if (design.format !== undefined && !design.settings.device) setDevice(design, deviceOf(design));
}

const parametric: DesignKind = {
  id: 'parametric',
  label: 'Parametric',
  product: 'preset',
  View: BandsView,
  Settings: BandsSettings,
  Export: BandsExport,
  adopt: keepToDevice,
  search: (gesture) => searchBands(gesture),
  isReady: () => current.preset !== undefined,
  warnings() {
    const { task, overdrives } = current;
    return warningsOf(
      task && { warnings: [...task.warnings, ...overdrives], suggestedHighpass: task.protection.suggested },
    );
  },
  levels({ channels, settings }, channel) {
    const bands = [...activeBands(channels[channel]!.bands), ...highpassOf(settings)];
    const levelDb = (frequencyHz: Float64Array): Float64Array =>
      bandsLevelDb(bands, frequencyHz, settings.sampleRateHz);
    return { filterDb: levelDb, effectDb: levelDb };
  },
};

const fir: DesignKind = {
  id: 'fir',
  label: 'FIR',
  product: 'filter',
  View: FirView,
  Settings: FirSettings,
  Export: FirExport,
  adopt: becomeFir,
  search: () => currentFir.design(),
  isReady: () => currentFir.result !== undefined,
  warnings: () => warningsOf(currentFir.result),
  levels: firLevels,
};

const subs: DesignKind = {
  id: 'subs',
  label: 'Subwoofers',
  product: 'preset',
  View: SubsView,
  Settings: SubsSettings,
  Export: SubsExport,
  Verify: SubsVerify,
  standsAlone: true,
  adopt(design) {
    keepToDevice(design);
    becomeSubs(design);
  },
  search: () => currentSubs.design(),
  isReady: () => currentSubs.result !== undefined,
  warnings: () => warningsOf(currentSubs.result),
  levels: () => undefined,
};

export const DESIGN_KINDS: readonly DesignKind[] = [
  parametric,
  fir,
  { ...fir, id: 'bands-and-fir', label: 'Bands and FIR' },
  subs,
];

export function kindOf(design: ProjectDesign | undefined): DesignKind {
  return DESIGN_KINDS.find(({ id }) => id === design?.kind) ?? parametric;
}
