{#
A Python model whose result is kept in the folder LGD_FITS, and read back while the rows that it refs and the code stay
the same. Without that folder, as under plain dbt, it is always run.
#}
{% materialization fitted, adapter="duckdb", supported_languages=["python"] %}
    {% set relation = this.incorporate(type="table") %}
    {% do drop_relation_if_exists(load_cached_relation(this)) %}
    {% set folder = env_var("LGD_FITS", "") %}
    {% set file = folder ~ "/" ~ this.identifier ~ ".parquet" %}
    {% set fingerprint = fingerprint_of_inputs() if folder %}
    {% if folder and is_kept(file, fingerprint) %}
        {% call statement("main") %}
            create table {{ relation }} as from read_parquet('{{ file }}', hive_partitioning = false)
        {% endcall %}
    {% else %}
        {% call statement("main", language="python") -%}
            {{- create_table_as(false, relation, compiled_code, "python") }}
        {%- endcall %}
        {% if folder %}
            {% call statement("keep") %}
                copy {{ relation }} to '{{ file }}'
                (use_tmp_file true, dictionary_size_limit 0, kv_metadata {fingerprint: '{{ fingerprint }}'})
            {% endcall %}
        {% endif %}
    {% endif %}
    {% do adapter.commit() %}
    {{ return({"relations": [relation]}) }}
{% endmaterialization %}

{# The order of rows does not count, nor do digits past the ninth, which parallel sums leave to chance. #}
{% macro fingerprint_of_inputs() %}
    {% set query %}
        select md5(concat_ws(
            '|', '{{ env_var("LGD_CODE") }}'
            {%- for node in model.depends_on.nodes | unique | sort %},
                {%- set input = (graph.nodes.get(node) or graph.sources[node]).relation_name %}
                (
                    select count(*) || ':' || coalesce(sum(hash(hash(row(
                        {%- for column in run_query("describe " ~ input).rows %}
                            {%- set name = adapter.quote(column[0]) %}
                            {{ "round(asinh(" ~ name ~ "), 9)" if column[1] == "DOUBLE" else name }}
                            {{- "," if not loop.last }}
                        {%- endfor %}
                    )))), 0)
                    from {{ input }}
                )
            {%- endfor %}
        ))
    {% endset %}
    {{ return(run_query(query).rows[0][0]) }}
{% endmacro %}

{% macro is_kept(file, fingerprint) %}
    {% if not run_query("from glob('" ~ file ~ "')").rows %}
        {{ return(false) }}
    {% endif %}
    {% set found = run_query("select 1 from parquet_kv_metadata('" ~ file ~ "') where value = '" ~ fingerprint ~ "'") %}
    {{ return(found.rows | length > 0) }}
{% endmacro %}
