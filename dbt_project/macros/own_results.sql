{#
At the end of `lgd build`: copy the user's marts, with their descriptions, to the schema `own_marts` for publishing, and
add their tests' warnings to `data_quality`. It is done here because only dbt's session can read every view.
#}
{% macro hand_over_own_results(results) %}
    {% set folder = env_var("LGD_OWN_MARTS", "").split(".") %}
    {% if execute and folder[0] and flags.WHICH == "build" and not results | selectattr("status", "in", ["error", "fail", "skipped"]) | list %}
        {% set taken = ["lgd_format"] %}
        {% for node in graph.nodes.values() if node.fqn[:2] == ["lgd_warehouse", "marts"] %}
            {% do taken.append(node.name) %}
        {% endfor %}
        {% do run_query("drop schema if exists own_marts cascade; create schema own_marts") %}
        {% for result in results %}
            {% set node = result.node %}
            {% if node.resource_type == "model" and node.fqn[:folder | length] == folder and node.fqn | length > folder | length %}
                {% do _copy_own_mart(node, taken) %}
            {% elif node.resource_type == "test" and result.status == "warn" %}
                {% do _add_own_warning(node, result.failures) %}
            {% endif %}
        {% endfor %}
    {% endif %}
{% endmacro %}

{% macro _copy_own_mart(node, taken) %}
    {% if not modules.re.fullmatch("[A-Za-z_][A-Za-z0-9_]{0,62}", node.alias) %}
        {% do exceptions.raise_compiler_error("CONTRACT " ~ node.name ~ ": a mart's name has up to 63 letters, digits and _. Rename it.") %}
    {% elif node.alias | lower in taken %}
        {% do exceptions.raise_compiler_error("CONTRACT " ~ node.name ~ ": there is another mart `" ~ node.alias ~ "`. Rename yours.") %}
    {% endif %}
    {% do taken.append(node.alias | lower) %}
    {% set copy = 'own_marts."' ~ node.alias ~ '"' %}
    {% do run_query("create table " ~ copy ~ " as select * from " ~ node.relation_name) %}
    {% set present = run_query("describe " ~ copy).columns[0].values() | map("lower") | list %}
    {% do run_query("comment on table " ~ copy ~ " is " ~ _text(node.description)) %}
    {% for column in node.columns.values() if column.name | lower in present %}
        {% do run_query("comment on column " ~ copy ~ '."' ~ column.name | replace('"', '""') ~ '" is ' ~ _text(column.description)) %}
    {% endfor %}
{% endmacro %}

{% macro _add_own_warning(node, failures) %}
    {% set finding = node.description or "Your test " ~ node.name ~ " warns." %}
    {% set place = node.original_file_path | replace("dbt_project/models/workspace/", "models/") | replace("own_tests/", "tests/") %}
    {% do run_query(
        "insert into marts.data_quality (part, severity, check_name, affected, finding, answered_by) values ('always', 'warning', "
        ~ [_text(node.name), failures | int, _text(finding), _text(place)] | join(", ") ~ ")"
    ) %}
{% endmacro %}

{% macro _text(value) %}
    {{ return("'" ~ value | replace("'", "''") ~ "'" if value else "null") }}
{% endmacro %}
