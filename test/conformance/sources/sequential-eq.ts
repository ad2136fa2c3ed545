import { coefficientForQ } from '../../../src/design/eq/sequential/pole-grid.ts';
import {
  axisOf,
  fromSymmetric,
  sectionAt,
  shelfPole,
  toAngleRad,
  toBand,
  type Section,
} from '../../../src/design/eq/sequential/section.ts';
import { bestGain, resonanceOf, stageOf } from '../../../src/design/eq/sequential/stage.ts';
import { bandsLevelDb } from '../../../src/filters/biquad.ts';
import { simulatedImpulse } from '../../../src/measure/simulated/system.ts';
import {
  derivativeMiss,
  GRID_HZ,
  largestGap,
  printedLevelDb,
  printedResponse,
  RATE_HZ,
} from '../../library/design/sequential-support.ts';
import { exampleProblem, PUBLISHED, ROOM_EXAMPLE, scoreOf } from '../eq-comparison.ts';
import type { Row, Source } from '../row.ts';

const axis = axisOf(GRID_HZ, RATE_HZ);
const PEAK: Section = { type: 'peak', a: 0.9, angleRad: toAngleRad(1000, RATE_HZ), gain: 0.4 };
const LOW: Section = { ...shelfPole('lowshelf', 200, RATE_HZ), gain: 0.4 };
const HIGH: Section = { ...shelfPole('highshelf', 8000, RATE_HZ), gain: 0.4 };

const nothing = (quantity: string, ours: number, differs?: string): Row => ({
  quantity,
  published: 0,
  ours,
  tolerance: 1e-6,
  decimals: differs ? 1 : 6,
  differs,
});

function formulas(): Row[] {
  const ideal = Array.from(GRID_HZ, (hz) => printedResponse(PEAK, hz));
  const power = Float64Array.from(ideal, ({ re, im }) => 1 / (re * re + im * im));
  const stage = stageOf(axis, power, ideal);
  // Fβ = 1 − A is twice what a section gains when V goes from 0 to 1.
  const sums = Array.from(GRID_HZ, (hz, i) => {
    const notch = printedResponse({ ...PEAK, gain: 0 }, hz);
    const [re, im] = [2 * (1 - notch.re), -2 * notch.im];
    return [power[i] * (re * ideal[i].re + im * ideal[i].im), power[i] * (re * re + im * im)];
  }).reduce((p, q) => [p[0] + q[0], p[1] + q[1]]);
  const gainRow = { published: 0.4, tolerance: 1e-6, decimals: 6 };

  const mirrorGap = (boost: Section, cut: Section) =>
    largestGap(
      printedLevelDb({ ...boost, gain: 1 / cut.gain }),
      printedLevelDb(cut).map((db) => -db),
    );
  const tangent = Math.tan((Math.PI * 8000) / RATE_HZ);
  const cookbookGap = (section: Section, qFactor = 1) => {
    const band = toBand(section, RATE_HZ);
    return largestGap(bandsLevelDb([{ ...band, q: band.q * qFactor }], GRID_HZ, RATE_HZ), printedLevelDb(section));
  };
  const byA = (section: Section) => derivativeMiss(section, 'a', (i) => sectionAt(section, axis, i).byA);
  return [
    {
      quantity: 'Gain of a known section by eq. 17 as printed',
      ...gainRow,
      ours: sums[0] / sums[1],
      differs: 'The equation drops the ½ of eq. 16 and is complex. Evenroom takes twice its real part.',
    },
    { quantity: 'The same, corrected', ...gainRow, ours: bestGain(stage, resonanceOf(stage, PEAK), false) },
    nothing('Cut against mirrored boost, peak (eq. 15), dB', mirrorGap(PEAK, fromSymmetric(PEAK))),
    nothing('Cut against mirrored boost, low shelf (eq. 12), dB', mirrorGap(LOW, fromSymmetric(LOW))),
    nothing(
      'Cut against mirrored boost, high shelf (eq. 12 as printed), dB',
      mirrorGap(HIGH, { ...HIGH, a: (tangent - HIGH.gain) / (tangent + HIGH.gain) }),
      'With t = tan(π fc / fs), the coefficient must be (Vt − 1) / (Vt + 1), and not (t − V) / (t + V).',
    ),
    nothing('The same, corrected, dB', mirrorGap(HIGH, fromSymmetric(HIGH))),
    nothing(
      'An 8 dB cut against the Cookbook peak with the Q of eq. 22, dB',
      cookbookGap(PEAK, 1 / Math.sqrt(PEAK.gain)),
      "The paper's Q is another convention than the one that equalizers expect. The Cookbook's is eq. 21 divided by √V.",
    ),
    nothing('The same with eq. 21 divided by √V, dB', cookbookGap(PEAK)),
    nothing('First-order shelves against their Cookbook shelves, dB', Math.max(cookbookGap(LOW), cookbookGap(HIGH))),
    nothing('Derivative A.14 against finite differences, relative', byA(PEAK)),
    nothing(
      'Derivative A.15, likewise',
      derivativeMiss(PEAK, 'angleRad', (i) => sectionAt(PEAK, axis, i).byAngle),
    ),
    nothing('Derivative A.18, likewise', byA(LOW)),
    nothing('Derivative A.19, likewise', byA(HIGH)),
    {
      quantity: "Squared radius of the example grid's widest cut (eq. 24)",
      published: 0,
      ours: coefficientForQ(0.25 * 0.75),
      tolerance: 'at least',
      decimals: 2,
      differs:
        "Q = 0.75 with V = 0.25 breaks the paper's own condition for complex poles. Evenroom's grid ends at 0.01.",
    },
  ];
}

function roomExample(): Row[] {
  const problem = exampleProblem(ROOM_EXAMPLE, simulatedImpulse({ channel: 1, seat: 1 }, RATE_HZ));
  const [ten, twenty, thirty] = ROOM_EXAMPLE.sectionCounts.map((bandCount) => {
    const [own, ramos, behrends] = PUBLISHED.map((one) => scoreOf(one, { ...problem, bandCount }, ROOM_EXAMPLE));
    return {
      ...own,
      leadDb: Math.min(ramos.nsseDb, behrends.nsseDb) - own.nsseDb,
      iterationShare: own.iterations / Math.min(ramos.iterations, behrends.iterations),
      ramosLeadDb: own.meanErrorDb - ramos.meanErrorDb,
    };
  });
  const row = (quantity: string, published: number, ours: number, tolerance: Row['tolerance'], decimals: number) => ({
    quantity,
    published,
    ours,
    tolerance,
    decimals,
  });
  const differs =
    "These depend on the room, and the paper's is not available. The ranking of the methods does carry over.";
  return [
    { ...row('NSSE at 10 sections, dB', -11.9, ten.nsseDb, 'at most', 0), differs },
    { ...row('NSSE at 20 sections, dB', -15.7, twenty.nsseDb, 'at most', 0), differs },
    { ...row('NSSE at 30 sections, dB', -18.3, thirty.nsseDb, 'at most', 0), differs },
    row('Lead in NSSE over the better baseline at 20 sections, dB', 1.1, twenty.leadDb, 'at least', 0),
    row('The same at 30 sections, dB', 1.8, thirty.leadDb, 'at least', 0),
    row("Iterations at 30 sections, as a share of the faster baseline's", 0.5, thirty.iterationShare, 'at most', 1),
    { ...row('Mean error at 30 sections, dB', 0.51, thirty.meanErrorDb, 'at most', 1), differs },
    row('Lead of Ramos and López in mean error at 10 sections, dB', 0.14, ten.ramosLeadDb, 'at least', 1),
    row('SFM at 30 sections', 0.979, thirty.spectralFlatness, 'at least', 2),
  ];
}

export default {
  citation:
    'Vairetti, De Sena, Catrysse, Jensen, Moonen and van Waterschoot, "An automatic design procedure for low-order IIR parametric equalizers", J. Audio Eng. Soc. 66(11), 2018',
  about: `The formulas are checked on sections with V = 0.4 at 48 kHz. The paper's measurements are not public, so the
    figures of its table 3 stand beside the same experiment on the simulated room's left loudspeaker and main seat.
    [EQ methods](eq-methods.md) repeats it on real rooms and loudspeakers.`,
  rows: () => [...formulas(), ...roomExample()],
} satisfies Source;
