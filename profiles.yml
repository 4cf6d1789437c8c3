popduck:
  target: local
  outputs:
    local:
      type: duckdb
      path: "{{ env_var('POPDUCK_DATABASE', 'popduck.duckdb') }}"
      threads: 2
      plugins:
        - module: popduck.plugin
      config_options:
        # Most BI tools still ship a DuckDB 1.x driver, which refuses newer files.
        storage_compatibility_version: v1.0.0
        autoinstall_known_extensions: false
        memory_limit: "{{ env_var('POPDUCK_MEMORY_LIMIT', '8GB') }}"
    # For `popduck build` only, which has attached its file to this instance and given it its settings.
    command:
      type: duckdb
      path: "{{ env_var('POPDUCK_SESSION', ':memory:') }}"
      database: popduck
      attach: [{path: ":memory:", alias: popduck}]  # dbt asks for this, and finds it done
      settings: {search_path: popduck.main}
      threads: 2
