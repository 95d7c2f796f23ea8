import { find } from './dom.ts';
import { remembered } from './preferences.ts';

/** Two falling tones, in Hz, each of so many seconds. */
const TONES = { pitches: [880, 660], length: 0.25, volume: 0.3 };
/** In ms. */
const REPEAT_EVERY = 4000;

/** Sounds again and again for as long as something needs attention, if the viewer has turned it on. */
export class Alarm {
  private readonly button = find<HTMLButtonElement>(document, '#sound');
  private isOn = remembered('sound', new URLSearchParams(location.search).get('sound')) === 'on';
  private audio: AudioContext | undefined;
  private lastSounded = -Infinity;

  constructor() {
    this.button.addEventListener('click', () => {
      // The click that lets a blocked alarm sound must not turn it off.
      this.isOn = !this.isOn || this.isBlocked;
      remembered('sound', this.isOn ? 'on' : 'off');
      this.prepare();
      if (this.isOn) this.sound();
    });
    this.prepare();
  }

  /** A browser lets a page make no sound until someone has clicked on it. */
  private get isBlocked(): boolean {
    return this.isOn && this.audio?.state !== 'running';
  }

  update(isNeeded: boolean): void {
    if (this.isBlocked && navigator.userActivation?.hasBeenActive) this.prepare();
    if (isNeeded && this.isOn && !this.isBlocked && performance.now() - this.lastSounded >= REPEAT_EVERY) this.sound();
  }

  private prepare(): void {
    if (this.isOn) {
      this.audio ??= new AudioContext();
      this.audio.onstatechange = () => this.showState();
      void this.audio.resume();
    }
    this.showState();
  }

  private showState(): void {
    const { button, isOn, isBlocked } = this;
    button.textContent = isBlocked ? 'Click to allow sound' : `Sound is ${isOn ? 'on' : 'off'}`;
    button.classList.toggle('blocked', isBlocked);
  }

  private sound(): void {
    const { audio } = this;
    if (!audio) return;
    this.lastSounded = performance.now();
    const volume = new GainNode(audio, { gain: TONES.volume });
    volume.connect(audio.destination);
    for (const [i, frequency] of TONES.pitches.entries()) {
      const tone = new OscillatorNode(audio, { frequency });
      tone.connect(volume);
      tone.start(audio.currentTime + i * TONES.length);
      tone.stop(audio.currentTime + (i + 1) * TONES.length);
    }
  }
}
