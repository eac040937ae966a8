// Compiled with exactOptionalPropertyTypes, never run.
import type * as main from 'fgetwln'
import { readLines } from 'fgetwln'
import type { AddPartsOptions, PartProcessorOptions } from 'fgetwln/bullmq'
import type { StreamOptions } from 'fgetwln/stdio'
import type { CheckOptions, DamageOptions, DecoderSubject } from 'fgetwln/testing'

/** The names of the optional properties that refuse `undefined`. */
type Refusing<T> = {
  [Name in keyof T]-?: object extends Pick<T, Name>
    ? Record<Name, undefined> extends Pick<T, Name>
      ? never
      : Name
    : never
}[keyof T]

declare function none<_ extends never>(): void

none<Refusing<main.AsyncLineOptions>>()
none<Refusing<main.LineStreamOptions>>()
none<Refusing<main.SplitOptions>>()
none<Refusing<main.HttpSourceInit>>()
none<Refusing<main.DecodeOptions>>()
none<Refusing<main.EncodeOptions>>()
none<Refusing<main.WriteLinesOptions>>()
none<Refusing<main.EditOptions>>()
none<Refusing<StreamOptions>>()
none<Refusing<AddPartsOptions>>()
none<Refusing<PartProcessorOptions>>()
none<Refusing<CheckOptions>>()
none<Refusing<DamageOptions>>()
none<Refusing<DecoderSubject>>()
// @ts-expect-error The check can fail.
none<Refusing<{ from?: number }>>()

declare const saved: main.Checkpoint | undefined
readLines('a', { from: saved })
