// The public API. What is exported here keeps working in every later release. docs/library.md introduces it.

export { EvenroomError, type ErrorCode } from './errors.ts';

// Signals and filters
export type { Curve, ImpulseResponse, MeasuredResponse, Measurement, Range, Signal } from './signal/types.ts';
export type { Origin, Spl, TimeBase } from './signal/origin.ts';
export type { Smoothing } from './signal/smoothing.ts';
export type { TimeWindow } from './signal/time-window.ts';
export { logGrid } from './signal/grid.ts';
export { averageCurves, frequencyResponse, type ResponseOptions } from './signal/response.ts';
export { alignResponses, sumResponses, withOffset, type AlignedResponses } from './signal/time-base.ts';
export type { Band, BandType, FilterType } from './filters/band.ts';
export { bandBiquad, bandsLevelDb, type Biquad } from './filters/biquad.ts';
export { makePreset, type ChannelName, type Filter, type Preset, type PresetChannel } from './filters/preset.ts';

// Measuring
export { createStimulus, type Stimulus, type StimulusOptions, type SweepSettings } from './measure/sweep.ts';
export { analyseRecording, type Take } from './measure/take.ts';
export type { Distortion } from './measure/distortion.ts';
export type { Quality } from './measure/quality.ts';
export { averageTakes } from './measure/repeats.ts';
export { checkLevel, type LevelCheck, type PlayNoise } from './measure/level.ts';
export { measureHeadroom, type HeadroomProgress } from './measure/headroom/index.ts';
export type { HeadroomOptions } from './measure/headroom/options.ts';
export { headroomDb, type Headroom, type HeadroomPoint } from './measure/headroom/result.ts';
export { readHeadroom, writeHeadroom } from './formats/headroom.ts';
export { applyCalibration, cardResponse, type Calibration } from './measure/calibration.ts';
export { deconvolveRecording, type ForeignOptions, type ForeignTake } from './measure/foreign/index.ts';
export { findHum, type Hum } from './measure/hum/index.ts';
export {
  detectorRateHz,
  detectZeroCrossings,
  type DetectorOptions,
  type ZeroCrossings,
} from './measure/hum/zero-crossings.ts';
export { periodicPinkNoise, type NoiseSettings } from './measure/live/noise.ts';
export { spectrumAnalyser, type SpectrumAnalyser, type SpectrumReading } from './measure/live/spectrum.ts';
export { transferAnalyser, type TransferAnalyser, type TransferReading } from './measure/live/transfer.ts';
export { findDelayMs } from './measure/live/delay.ts';
export { roomModes, type RectangularRoom, type RoomMode } from './measure/simulated/room.ts';
export {
  playInSimulatedRoom,
  SIMULATED_ROOM,
  simulatedImpulse,
  type SimulatedPath,
} from './measure/simulated/system.ts';

// Analysis
export type { Graph } from './analyze/graph.ts';
export { graphOf, type GraphId } from './analyze/graphs/index.ts';
export type { GraphSettings } from './analyze/graphs/options.ts';
export { roomDecay, type BandFigures } from './analyze/decay/index.ts';
export { combineMeasurements } from './analyze/combine.ts';
export { bassDecay } from './analyze/decay/bass.ts';
export { waveletView } from './analyze/wavelet.ts';
export { denoiseTail } from './analyze/denoise.ts';
export { renderAudition } from './analyze/audition.ts';
export { findModes, type Mode, type ModeOptions } from './identify/modes/index.ts';
export { matchStandingWave } from './identify/modes/dimensions.ts';
export { experimentOnImpulse, experimentOnRecording } from './identify/pole-zero/experiment.ts';
export { identifyModel } from './identify/pole-zero/index.ts';
export { analyseBlind, type BlindAnalysis, type BlindSettings } from './identify/nonlinear/lattice/alone.ts';
export * as lattice from './identify/nonlinear/lattice/public.ts';
export { findProblems, type Findings } from './findings/index.ts';
export type { Finding, PlacedMeasurement } from './findings/finding.ts';

// Design
export {
  designEq,
  designStereoEq,
  type ChannelInput,
  type ChannelOutcome,
  type EqDesign,
  type EqOptions,
  type ExplainedFilter,
  type StereoEqDesign,
} from './design/eq.ts';
export { designWithRinging, ringingBands } from './design/ringing.ts';
export type { Forecast } from './design/forecast.ts';
export type { DipCause, DipLeft } from './design/reasons.ts';
export type { Position } from './design/survey.ts';
export type { Target } from './design/target.ts';
export {
  errorMeasures,
  signalLogSpectralDistance,
  type ErrorMeasures,
  type MeasuredDesign,
} from './design/measures.ts';
export { designCascade, type CascadeDesign } from './design/sequential/cascade.ts';
export type { ProcedureSettings } from './design/sequential/procedure.ts';
export {
  designSubs,
  timeSubs,
  type SubMeasurements,
  type SubsDesign,
  type SubSettings,
  type SubsSettingsInput,
} from './design/subs/index.ts';
export { designSubsFir, type SubsFir } from './design/subs/fir.ts';
export { checkSum, type SumCheck } from './design/subs/sum-check.ts';
export { designFir, type FirDesign } from './design/fir/room.ts';
export type { FirOptions } from './design/fir/options.ts';
export type { FirPreset } from './filters/fir.ts';
export { firAtRate } from './design/fir/rates.ts';
export { designGainLimited } from './design/fir/gain-limited/index.ts';
export type { GainLimitedProblem } from './design/fir/gain-limited/problem.ts';
export {
  designCrossover,
  type CrossoverDesign,
  type CrossoverOptions,
  type CrossoverSystem,
} from './design/crossover/index.ts';
export { alignChannels } from './design/crossover/align.ts';
export { designZones, type ZoneDesign, type ZoneSource } from './design/zones/index.ts';
export { fieldMap } from './design/zones/field.ts';

// Tone canceller
export { findTones, type FoundTones, type SteadyTone } from './design/canceller/tones.ts';
export { cancellerPath, type CancellerPath, type PathSource } from './design/canceller/path.ts';
export { designCanceller, type CancellerDesign } from './design/canceller/index.ts';
export type { CancellerOptions, PathModel, PathOptions } from './design/canceller/options.ts';
export type { Canceller } from './design/canceller/canceller.ts';
export { assessCanceller, type CancellerAssessment } from './design/canceller/assess.ts';
export { simulateCanceller, type CancellerTrial, type TrialOptions } from './design/canceller/simulate.ts';
export { startCanceller, type CancellerStep } from './design/canceller/loop.ts';
export { readCanceller, writeCanceller } from './formats/canceller/index.ts';

// Devices
export type { Device, Scale } from './filters/device.ts';
export { builtInDevice, DEVICES, readDevice } from './formats/devices/index.ts';
export { settingsFor } from './design/options.ts';
export { refitPreset } from './formats/devices/refit.ts';
export { exportPreset, type ExportedPreset, type ExportOptions } from './formats/write/index.ts';
export { exportFir } from './formats/fir/index.ts';
export { verifyPreset, type Verification, type VerifyOptions } from './realize/verify/index.ts';
export type { MismatchCause } from './realize/verify/advice.ts';

// Files
export type { NamedFile } from './formats/file.ts';
export {
  readCalibration,
  readCurve,
  readMeasurement,
  readMeasurements,
  type CalibrationFile,
  type ReadOptions,
} from './formats/read/index.ts';
export { writeMeasurement } from './formats/measurement/index.ts';
export { readWav, writeWav, type Wav } from './formats/wav.ts';
export { importPreset, readPreset, type ImportedPreset, type ReadPresetOptions } from './formats/presets/index.ts';
export { readFir } from './formats/fir/master.ts';
export { writeGraph } from './formats/graph/index.ts';
export { writeReport, type ReportContent } from './formats/report/index.ts';

// Nonlinear models
export { nonlinearStimulus } from './identify/nonlinear/stimulus.ts';
export {
  compareNonlinearModels,
  type NonlinearComparison,
  type NonlinearOptions,
} from './identify/nonlinear/compare.ts';
export type { NonlinearModel } from './identify/nonlinear/model.ts';
export { NONLINEAR_MODELS } from './identify/nonlinear/models.ts';
export { adaptiveHammerstein, type HammersteinTuning } from './identify/nonlinear/hammerstein/adaptive.ts';
export { polishHammerstein } from './identify/nonlinear/hammerstein/batch.ts';
export { runHammerstein, type Hammerstein } from './identify/nonlinear/hammerstein/system.ts';

// Drivers
export { readImpedance } from './formats/driver/impedance.ts';
export { readExcursionCurve } from './formats/driver/curve.ts';
export { fitThieleSmall, type ThieleSmallFit } from './identify/driver/thiele-small.ts';
export { predictDriver, type DriverPrediction } from './identify/driver/predict.ts';
export { driverGraph } from './identify/driver/graphs.ts';
export { driverSystem, type Loudspeaker } from './identify/driver/equations.ts';
export type { Impedance } from './identify/driver/impedance.ts';
export type { DriverPredictionOptions, ThieleSmallOptions } from './identify/driver/options.ts';
export * as volterra from './identify/driver/volterra/index.ts';

// Fixed-point forms
export { realizePreset } from './realize/structures/realize.ts';
export { simulateFixedPoint } from './realize/structures/arithmetic.ts';
export type { FixedPointOptions } from './realize/structures/options.ts';
export { writeFixedPointC } from './formats/realization/fixed-point-c.ts';
export { realizeArray } from './realize/arrays/realize.ts';
export type { ArrayFilter } from './realize/arrays/description.ts';
export { readArrayFilter } from './formats/realization/array-file.ts';
export { writeArrayTables } from './formats/realization/array-tables.ts';

// Filter banks
export { designWaveletBank } from './filters/banks/wavelet/design.ts';
export { joinOctaves, splitOctaves } from './filters/banks/wavelet/tree.ts';
export { loadConvexSolvers } from './numeric/convex.ts';
export { designCosineBank } from './filters/banks/cosine/design.ts';
export { joinBands, splitBands } from './filters/banks/cosine/bank.ts';
