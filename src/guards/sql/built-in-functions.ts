// The engines' own functions: those that only compute, and those known to do more.

import { READING_PRAGMAS } from './read-commands.js';
import { type Dialect, foldCase, type Name, words } from './statement.js';

type ByDialect = Record<Dialect, ReadonlySet<string>>;

function byDialect(shared: string, own: Record<Dialect, string>): ByDialect {
  const of = (dialect: Dialect): Set<string> => new Set(words(`${shared} ${own[dialect]}`));
  return { postgres: of('postgres'), mysql: of('mysql'), sqlite: of('sqlite') };
}

const AGGREGATES = byDialect('avg count max min sum', {
  postgres: `any_value array_agg bit_and bit_or bit_xor bool_and bool_or corr covar_pop covar_samp every json_agg
    json_object_agg jsonb_agg jsonb_object_agg mode percentile_cont percentile_disc range_agg regr_avgx regr_avgy
    regr_count regr_intercept regr_r2 regr_slope regr_sxx regr_sxy regr_syy stddev stddev_pop stddev_samp string_agg
    var_pop var_samp variance xmlagg`,
  mysql: `bit_and bit_or bit_xor group_concat json_arrayagg json_objectagg std stddev stddev_pop stddev_samp var_pop
    var_samp variance`,
  sqlite: 'group_concat json_group_array json_group_object jsonb_group_array jsonb_group_object string_agg total',
});

const SCALARS = byDialect(
  `abs acos asin atan atan2 ceil ceiling coalesce concat concat_ws cos cume_dist current_date current_time
    current_timestamp date degrees dense_rank exp first_value floor format json_array json_object lag last_value lead
    length like ln log log10 lower ltrim mod nth_value ntile nullif octet_length percent_rank pi pow power radians rank
    replace round row_number rtrim sign sin sqrt substr substring tan time trim upper`,
  {
    postgres: `acosd acosh age array_append array_cat array_dims array_fill array_length array_lower array_ndims
      array_position array_positions array_prepend array_remove array_replace array_reverse array_sort array_to_json
      array_to_string array_upper ascii asind asinh atan2d atand atanh bit_count bit_length bool broadcast btrim
      cardinality cbrt char_length character_length chr clock_timestamp col_description convert_from convert_to cosd
      cosh cot current_database current_schema current_schemas current_setting date_add date_bin date_part
      date_subtract date_trunc daterange decode div encode enum_first enum_last enum_range extract factorial family
      float4 float8 format_type gcd gen_random_uuid get_bit get_byte has_column_privilege has_database_privilege
      has_function_privilege has_schema_privilege has_table_privilege hashtext host inet_client_addr inet_server_addr
      inet_server_port initcap int2 int4 int4range int8 int8range is_normalized isempty isfinite json_array_length
      json_build_array json_build_object json_extract_path json_extract_path_text json_populate_record
      json_strip_nulls json_to_record json_typeof jsonb_array_length jsonb_build_array jsonb_build_object jsonb_exists
      jsonb_extract_path jsonb_extract_path_text jsonb_insert jsonb_object jsonb_path_exists jsonb_path_match
      jsonb_path_query_array jsonb_path_query_first jsonb_populate_record jsonb_pretty jsonb_set jsonb_set_lax
      jsonb_strip_nulls jsonb_to_record jsonb_typeof justify_days justify_hours justify_interval lcm left like_escape
      lower_inc lower_inf lpad make_date make_interval make_time make_timestamp make_timestamptz masklen md5 min_scale
      netmask network normalize now num_nonnulls num_nulls numrange obj_description overlaps overlay parse_ident
      pg_backend_pid pg_blocking_pids pg_collation_for pg_column_size pg_current_wal_lsn pg_database_size
      pg_encoding_to_char pg_get_constraintdef pg_get_expr pg_get_function_arguments
      pg_get_function_identity_arguments pg_get_function_result pg_get_functiondef pg_get_indexdef pg_get_partkeydef
      pg_get_ruledef pg_get_serial_sequence pg_get_triggerdef pg_get_userbyid pg_get_viewdef pg_has_role
      pg_indexes_size pg_input_is_valid pg_is_in_recovery pg_last_wal_receive_lsn pg_last_wal_replay_lsn
      pg_last_xact_replay_timestamp pg_postmaster_start_time pg_relation_size pg_size_bytes pg_size_pretty
      pg_table_is_visible pg_table_size pg_tablespace_size pg_total_relation_size pg_type_is_visible pg_typeof
      pg_wal_lsn_diff phraseto_tsquery plainto_tsquery point position quote_ident quote_literal quote_nullable random
      random_normal range_merge regexp_count regexp_instr regexp_like regexp_match regexp_replace
      regexp_split_to_array regexp_substr repeat reverse right row_to_json rpad scale setweight sha224 sha256 sha384
      sha512 shobj_description similar_to_escape sind sinh split_part starts_with statement_timestamp string_to_array
      strpos tand tanh text timeofday timestamp timestamptz timezone to_ascii to_char to_date to_hex to_json to_jsonb
      to_number to_regclass to_regtype to_timestamp to_tsquery to_tsvector transaction_timestamp translate trim_array
      trim_scale trunc ts_headline ts_rank ts_rank_cd tsrange tstzrange unistr upper_inc upper_inf uuidv4 uuidv7
      version websearch_to_tsquery width_bucket xmlexists xpath xpath_exists`,
    mysql: `add_months adddate addtime aes_decrypt aes_encrypt any_value ascii bin bin_to_uuid bit_count bit_length
      char char_length character_length charset chr coercibility collation column_check column_exists column_json
      column_list compress connection_id conv convert_tz cot crc32 crc32c curdate current_role current_user curtime
      database date_add date_format date_sub datediff day dayname dayofmonth dayofweek dayofyear default elt
      export_set extractvalue field find_in_set format_bytes format_pico_time found_rows from_base64 from_days
      from_unixtime get_format greatest grouping hex hour if ifnull inet6_aton inet6_ntoa inet_aton inet_ntoa insert
      instr interval is_ipv4 is_ipv4_compat is_ipv4_mapped is_ipv6 is_uuid isnull json_array_append json_array_insert
      json_compact json_contains json_contains_path json_depth json_detailed json_equals json_exists json_extract
      json_insert json_keys json_length json_loose json_merge json_merge_patch json_merge_preserve json_normalize
      json_overlaps json_pretty json_query json_quote json_remove json_replace json_schema_valid json_search json_set
      json_storage_size json_type json_unquote json_valid json_value last_day last_insert_id lcase least left lengthb
      linestring localtime localtimestamp locate log2 lpad make_set makedate maketime mbrcontains mbrintersects
      mbrwithin md5 median microsecond mid minute month monthname name_const natural_sort_key now nvl nvl2 oct ord
      percentile_cont percentile_disc period_add period_diff point polygon position quarter quote rand random_bytes
      regexp_instr regexp_like regexp_replace regexp_substr repeat reverse right row row_count rownum rpad schema
      sec_to_time second session_user sformat sha sha1 sha2 soundex space st_area st_asbinary st_asgeojson st_astext
      st_aswkt st_buffer st_centroid st_contains st_convexhull st_crosses st_difference st_disjoint st_distance
      st_distance_sphere st_envelope st_equals st_geometrytype st_geomfromgeojson st_geomfromtext st_geomfromwkb
      st_intersection st_intersects st_isempty st_length st_overlaps st_pointfromtext st_srid st_touches st_union
      st_within st_x st_y str_to_date strcmp subdate substring_index subtime sys_guid sysdate system_user time_format
      time_to_sec timediff timestamp timestampadd timestampdiff to_base64 to_char to_days to_seconds trunc truncate
      ucase uncompress uncompressed_length unhex unix_timestamp updatexml user utc_date utc_time utc_timestamp uuid
      uuid_to_bin values version week weekday weekofyear weight_string year yearweek`,
    sqlite: `acosh asinh atanh bm25 changes char cosh datetime glob hex highlight if ifnull iif instr json
      json_array_length json_error_position json_extract json_insert json_patch json_pretty json_quote json_remove
      json_replace json_set json_type json_valid jsonb jsonb_extract julianday last_insert_rowid likelihood likely
      log2 matchinfo offsets printf quote random randomblob regexp sinh snippet soundex sqlite_compileoption_get
      sqlite_compileoption_used sqlite_source_id sqlite_version strftime subtype tanh timediff total_changes trunc
      typeof unhex unicode unixepoch unlikely zeroblob`,
  },
);

const SET_RETURNING = byDialect('', {
  postgres: `aclexplode generate_series generate_subscripts json_array_elements json_array_elements_text json_each
    json_each_text json_object_keys json_populate_recordset json_to_recordset jsonb_array_elements
    jsonb_array_elements_text jsonb_each jsonb_each_text jsonb_object_keys jsonb_path_query jsonb_populate_recordset
    jsonb_to_recordset pg_get_keywords pg_partition_tree regexp_matches regexp_split_to_table string_to_table unnest`,
  mysql: 'json_table',
  sqlite: `generate_series json_each json_tree ${READING_PRAGMAS.map((pragma) => `pragma_${pragma}`).join(' ')}`,
});

function anyOf(patterns: string): RegExp {
  return new RegExp(`^(?:${words(patterns).join('|').replaceAll('*', '.*')})$`);
}

/** They change state, wait, lock, reach files or other servers, or run SQL that they are given as text. */
const SIDE_EFFECTS: Record<Dialect, RegExp> = {
  postgres: anyOf(`nextval setval setseed set_config dblink* lo_(creat|create|import|export|unlink|put|get|open|close)
    lo_(from_bytea|truncate*) loread lowrite (query|table|cursor|schema|database)_to_xml* ts_stat ts_rewrite crosstab*
    connectby xpath_table txid_current pg_current_xact_id pg_sleep* pg_notify pg_(try_)?advisory_* pg_read_* pg_ls_*
    pg_stat_file pg_file_* pg_logdir_ls pg_(terminate|cancel)_backend pg_reload_conf pg_rotate_logfile* pg_promote
    pg_switch_wal pg_(create|drop|copy|import|export|restore|clear|sync)_* pg_(start|stop)_backup pg_backup_*
    pg_wal_replay_* pg_logical_* pg_replication_(origin|slot)_(?!status)* pg_stat_(statements_)?reset* pg_log_*
    pg_prewarm pg_nextoid brin_(de)?summarize_* gin_clean_pending_list http_(get|post|put|patch|delete)`),
  mysql: anyOf(`sleep benchmark load_file get_lock release_lock release_all_locks nextval setval sys_exec sys_eval
    (master|source)_(pos|gtid)_wait wait_for_executed_gtid_set`),
  sqlite:
    anyOf(`load_extension readfile writefile edit eval fsdir zipfile fts3_tokenizer sqlite_db(page|data) pragma_optimize
    http_(get|post|do) fileio_* lines_read`),
};

function isIn(set: ByDialect, dialect: Dialect, { schema, name }: Name): boolean {
  if (dialect !== 'postgres') return schema === undefined && set[dialect].has(foldCase(name));
  return (schema ?? 'pg_catalog') === 'pg_catalog' && set.postgres.has(name);
}

export function isAggregate(dialect: Dialect, name: Name): boolean {
  return isIn(AGGREGATES, dialect, name);
}

/** Only PostgreSQL has functions that multiply the rows of a select list. */
export function givesOneValue(name: Name): boolean {
  return isAggregate('postgres', name) || isIn(SCALARS, 'postgres', name);
}

/** Whether it is the engine's own, and only computes a result. */
export function isBuiltIn(dialect: Dialect, name: Name): boolean {
  return [SCALARS, AGGREGATES, SET_RETURNING].some((set) => isIn(set, dialect, name));
}

/** In whatever schema, since an extension can be installed in any. */
export function hasSideEffects(dialect: Dialect, { name }: Name): boolean {
  return SIDE_EFFECTS[dialect].test(foldCase(name));
}
