-- DuckDB looks a macro's tables up in the current database, not in the one that holds the macro. So each macro
-- joins this one row, and passes the id that the build writes in place of <build>. In another file the ids differ.
-- DuckDB works out the argument of `range` while it plans a query, so no filter can skip the check.
create or replace macro popduck_work.same_file(build_id) as table
select true as is_same_file
from range(
    case
        when build_id = '<build>' then 1
        else error(
            'This macro is in an attached file, and would read the tables of ' || current_database()
            || '. Run USE with the name of the attached file first.'
        )
    end
);
