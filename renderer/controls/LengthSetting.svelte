<!-- A length that is kept in metres, whichever unit it is typed in. -->
<script lang="ts">
  import { clamp, roundTo } from '../../src/numeric/statistics.ts';
  import type { Range } from '../../src/signal/types.ts';
  import { LENGTH_UNITS, type LengthUnit } from '../../src/tools/room/plan.ts';
  import NumberSetting from './NumberSetting.svelte';

  interface Props {
    label: string;
    unit: LengthUnit;
    metres: number | undefined;
    rangeM: Range;
    onchange: (metres: number) => void;
  }

  const { label, unit, metres, rangeM, onchange }: Props = $props();

  const shown = (value: number): number => roundTo(value / LENGTH_UNITS[unit], 2);
</script>

<NumberSetting
  {label}
  {unit}
  min={shown(rangeM[0])}
  max={shown(rangeM[1])}
  step={unit === 'm' ? 0.05 : 0.25}
  decimals={2}
  value={metres === undefined ? undefined : shown(metres)}
  onchange={(typed) => onchange(clamp(roundTo(typed * LENGTH_UNITS[unit], 4), ...rangeM))}
/>
