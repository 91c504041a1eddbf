{{ config(materialized="fresh_view") }}

{{ episode_states() }}
