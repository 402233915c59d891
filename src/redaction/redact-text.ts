// Replaces what detectors find in one plain text.
import { charge } from '../base/work-budget.js';
import { asString, codeAt } from './characters.js';
import type { Detector } from './detector.js';
import { EditedText } from './edited-text.js';
import { Outline } from './outline.js';
import { Spans } from './spans.js';

/** How many findings each detector made, by its name. */
export type Findings = Map<string, number>;

const MARKER = /^\[REDACTED:[a-z_]{1,32}\]$/;

// Findings mostly come in runs of one detector, which then share one string.
let last = { name: '', marker: '[REDACTED:]' };

export function markerOf({ name }: Detector): string {
  if (name !== last.name) last = { name, marker: `[REDACTED:${name}]` };
  return last.marker;
}

export function isMarker(text: string): boolean {
  return codeAt(text, 0) === 91 && MARKER.test(text);
}

export function addFindings(findings: Findings | undefined, name: string, count: number): void {
  findings?.set(name, (findings.get(name) ?? 0) + count);
}

// One text is searched at a time, so these serve for all.
const spans = new Spans();
let detectorIndex = 0;

function report(start: number, end: number): void {
  charge(20);
  spans.add(start, end, detectorIndex);
}

/** Overlapping findings become one marker, named for the first. Each detector's are counted, since any may block. */
export function redactText(text: string, key: string, detectors: readonly Detector[], findings?: Findings): string {
  const { length } = asString(text);
  const outline = new Outline(text);
  spans.clear();
  for (let index = 0; index < detectors.length; index++) {
    const detector = detectors[index] as Detector;
    if (length < detector.minLength || outline.digits < detector.minDigits) continue;
    charge(4 + length * detector.stepsPerCharacter);
    detectorIndex = index;
    detector.find(text, report, key, outline);
    const count = spans.endDetector();
    if (count > 0) addFindings(findings, detector.name, count);
  }
  return spans.count > 0 ? replace(text, detectors) : text;
}

function replace(text: string, detectors: readonly Detector[]): string {
  const edited = new EditedText(text);
  for (let index = 0, { count } = spans; index < count; index++) {
    edited.replace(spans.start(index), spans.end(index), markerOf(detectors[spans.detector(index)] as Detector));
  }
  return edited.cut(text.length);
}
