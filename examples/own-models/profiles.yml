planning:
  target: local
  outputs:
    local:
      type: duckdb
      # The models go in a schema of their own inside popduck's file, where a rebuild keeps them.
      path: "{{ env_var('POPDUCK_DATABASE', 'demo.duckdb') }}"
      schema: planning
      config_options:
        storage_compatibility_version: v1.0.0
        autoinstall_known_extensions: false
