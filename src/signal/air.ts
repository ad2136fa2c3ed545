/** At 20 °C. */
export const SPEED_OF_SOUND_M_PER_S = 343;
