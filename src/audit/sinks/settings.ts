import * as Type from '../../formats/json-schema.js';
import { DatadogSinkSettings } from './datadog.js';
import { ElasticsearchSinkSettings } from './elasticsearch.js';
import { HttpSinkSettings } from './http.js';
import { OtlpSinkSettings } from './otlp.js';
import { RedisStreamSinkSettings } from './redis-stream.js';
import { SplunkSinkSettings } from './splunk.js';
import { StdoutSinkSettings } from './stdout.js';
import { SyslogSinkSettings } from './syslog.js';

/** One item of the settings file's `audit.sinks`. */
export const SinkSettings = Type.Union([
  HttpSinkSettings,
  SplunkSinkSettings,
  ElasticsearchSinkSettings,
  DatadogSinkSettings,
  OtlpSinkSettings,
  SyslogSinkSettings,
  RedisStreamSinkSettings,
  StdoutSinkSettings,
]);
export type SinkSettings = Type.Static<typeof SinkSettings>;
