// The console's sounds, made on the spot.
import { Signal } from "../signal";

const SOUNDS = {
  waiting: { pitches: [660, 880], length: 0.16, volume: 0.2 },
  overdue: { pitches: [988, 740, 988, 740, 988], length: 0.12, volume: 0.45 },
  trouble: { pitches: [330, 247], length: 0.3, volume: 0.35 },
};

export type Sound = keyof typeof SOUNDS;

const audio = new AudioContext();

/** Browsers allow no sound until the page has been clicked or typed in. */
export const isSoundBlocked = new Signal(audio.state !== "running");

audio.onstatechange = () => (isSoundBlocked.value = audio.state !== "running");
for (const gesture of ["click", "keydown"]) {
  addEventListener(gesture, () => void (isSoundBlocked.value && audio.resume()), true);
}

export function play(sound: Sound): void {
  const { pitches, length, volume } = SOUNDS[sound];

  pitches.forEach((frequency, index) => {
    const start = audio.currentTime + index * length;
    const tone = new OscillatorNode(audio, { type: "triangle", frequency });
    const loudness = new GainNode(audio, { gain: 0 });

    loudness.gain.setValueAtTime(volume, start).linearRampToValueAtTime(0, start + length);
    tone.connect(loudness).connect(audio.destination);
    tone.start(start);
    tone.stop(start + length);
  });
}
