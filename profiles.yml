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
    # Only for popduck's own commands. dbt joins the DuckDB instance that building/session.py has opened,
    # where the file being built is already attached as `popduck`.
    command:
      type: duckdb
      path: "{{ env_var('POPDUCK_SESSION', ':memory:') }}"
      database: popduck
      attach: [{path: ":memory:", alias: popduck}]  # dbt requires this entry; it attaches nothing
      settings: {search_path: popduck.main}
      threads: 2
