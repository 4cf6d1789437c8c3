select
    input_table,
    file,
    sha256
from {{ source('popduck_input', 'files') }}
