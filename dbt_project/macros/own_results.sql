{#
At the end of each run of the user's models by `lgd build`: copy what the product needs of them into its database. It is
done here because only dbt's session can read every view. LGD_HAND_OVER says what is wanted: see dbt/own_project.py.
#}
{% macro hand_over_own_results(results) %}
    {% if not results | selectattr("status", "in", ["error", "fail", "skipped"]) | list %}
        {% set wanted = fromjson(env_var("LGD_HAND_OVER")) %}
        {% do lgd_warehouse.hand_over_own_inputs() %}
        {% set taken = ["lgd_format"] %}
        {% for node in graph.nodes.values() if node.fqn[:2] == ["lgd_warehouse", "marts"] %}
            {% do taken.append(node.name) %}
        {% endfor %}
        {% for result in results %}
            {% set node = result.node %}
            {% if node.resource_type == "model" and lgd_warehouse._is_own_mart(node, wanted) %}
                {% do lgd_warehouse._copy_own_mart(node, taken) %}
            {% elif node.resource_type == "test" and result.status == "warn" and wanted.warnings %}
                {% do lgd_warehouse._add_own_warning(node, result.failures) %}
            {% endif %}
        {% endfor %}
    {% endif %}
{% endmacro %}

{# The models that portfolios of `format: dbt` name. `user_model_rows` reads these copies. #}
{% macro hand_over_own_inputs() %}
    {% do lgd_warehouse.attach_product() %}
    {% set names = fromjson(env_var("LGD_HAND_OVER")).inputs %}
    {% for node in graph.nodes.values() if node.resource_type == "model" and node.package_name == project_name %}
        {% if node.name in names and node.version == node.latest_version %}
            {% do run_query(
                "create or replace table " ~ lgd_warehouse.handed_over(node.name)
                ~ " as from " ~ lgd_warehouse._relation_of(node)
            ) %}
        {% endif %}
    {% endfor %}
{% endmacro %}

{% macro handed_over(model_name) %}
    {{ return(api.Relation.create(database="build", schema="lgd_warehouse", identifier="input_" ~ model_name)) }}
{% endmacro %}

{% macro _relation_of(node) %}
    {% if not node.relation_name %}
        {% do exceptions.raise_compiler_error(
            "CONTRACT " ~ node.name ~ ": an ephemeral model cannot be read. Make it a view."
        ) %}
    {% endif %}
    {{ return(node.relation_name) }}
{% endmacro %}

{% macro _is_own_mart(node, wanted) %}
    {% set folder = wanted.root + (["marts"] if wanted.marts is none else []) %}
    {% set is_inside = node.fqn[:folder | length] == folder and node.fqn | length > folder | length %}
    {{ return(is_inside and (wanted.marts is none or node.name in wanted.marts)) }}
{% endmacro %}

{% macro _copy_own_mart(node, taken) %}
    {% set remedy = "Rename yours, or leave it out of `publish.own_marts` in lgd.yml." %}
    {% if not modules.re.fullmatch("[A-Za-z_][A-Za-z0-9_]{0,62}", node.alias) %}
        {% do exceptions.raise_compiler_error(
            "CONTRACT " ~ node.name ~ ": a mart's name has up to 63 letters, digits and _. " ~ remedy
        ) %}
    {% elif node.alias | lower in taken %}
        {% do exceptions.raise_compiler_error(
            "CONTRACT " ~ node.name ~ ": there is another mart `" ~ node.alias ~ "`. " ~ remedy
        ) %}
    {% endif %}
    {% do taken.append(node.alias | lower) %}
    {% set copy, text = 'build.own_marts."' ~ node.alias ~ '"', lgd_warehouse.sql_text %}
    {% if project_name != "lgd_warehouse" %}
        {% do run_query(
            "insert into build.lgd_warehouse.relations values ('own_marts', " ~ text(node.alias | lower) ~ ")"
        ) %}
    {% endif %}
    {% do run_query("create schema if not exists build.own_marts") %}
    {% do run_query("create or replace table " ~ copy ~ " as from " ~ lgd_warehouse._relation_of(node)) %}
    {% set present = run_query("describe " ~ copy).columns[0].values() | map("lower") | list %}
    {% do run_query("comment on table " ~ copy ~ " is " ~ text(node.description)) %}
    {% for column in node.columns.values() if column.name | lower in present %}
        {% do run_query(
            "comment on column " ~ copy ~ '."' ~ column.name | replace('"', '""') ~ '" is ' ~ text(column.description)
        ) %}
    {% endfor %}
{% endmacro %}

{% macro _add_own_warning(node, failures) %}
    {% set finding, text = node.description or "Your test " ~ node.name ~ " warns.", lgd_warehouse.sql_text %}
    {% set place = node.original_file_path
        | replace("dbt_project/models/workspace/", "models/") | replace("own_tests/", "tests/") %}
    {% do run_query(
        "insert into build.marts.data_quality (part, severity, check_name, affected, finding, answered_by) "
        ~ "values ('always', 'warning', "
        ~ [text(node.name), failures | int, text(finding), text(place)] | join(", ") ~ ")"
    ) %}
{% endmacro %}

{% macro sql_text(value) %}
    {{ return("'" ~ value | replace("'", "''") ~ "'" if value else "null") }}
{% endmacro %}
