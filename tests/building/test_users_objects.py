"""What users added to a database outlives a rebuild, or they are told, or the file is left alone."""

import shutil
import warnings

import duckdb
import pytest

import commands
import popduck
from popduck.building import publishing
from popduck.building.workspace import Workspace
from shared_data import ROOT
from studies import copy_study, one, rows

pytestmark = pytest.mark.slow

STUDY = ROOT / "examples" / "idescat-shares"
TANGLE = """
    create macro next_term() as 2031;
    create type mood as enum ('keen', 'wary');
    create sequence ids start 10;
    create table staff (
        id integer primary key default nextval('ids'), boss integer references staff (id),
        term integer default next_term(), mood mood, double_id as (2 * id), check (term > 2000)
    );
    insert into staff (mood) values ('keen');
    insert into staff (boss) values (10);
    create table a_desk (owner integer references staff (id));
    insert into a_desk values (11);
    create index by_term on staff (term);
    comment on table staff is 'Ours';
    create schema empty;
    create sequence pyramid;
"""
ALTERATIONS = """
    alter table territories add column mayor text default 'nobody';
    alter table territories add column "Term ""ends" integer;
    update territories set mayor = 'Ada', "Term ""ends" = 2031 where territory_id = '08187';
    alter table indicator_catalogue add column is_used boolean;
    update indicator_catalogue set is_used = true where indicator = 'births';
    comment on column territories.mayor is 'Who''s in';
    comment on column territories.name is 'As on the signs';
    comment on view projected_totals is 'Approved';
    alter table territories add primary key (territory_id);
    create unique index by_name on territories (name);
    comment on index by_name is 'Fast';
"""


@pytest.fixture
def built_before(build_once):
    return build_once("example_shares", STUDY)


@pytest.fixture
def database(built_before, tmp_path):
    return shutil.copy(built_before, tmp_path / "study.duckdb")


@pytest.fixture
def publish(built_before):
    """The last step of a build, which gives its warnings."""

    def run(target):
        with Workspace(target) as workspace:
            shutil.copy(built_before, workspace.database)
            return [str(problem) for problem in publishing.publish(workspace, print, "1GB")]

    return run


def change(database, statements):
    with duckdb.connect(database) as connection:
        for statement in statements.split(";\n"):
            connection.execute(statement)
    return database


def test_tangled_tables_and_changes_to_popducks_survive_each_kind_of_rebuild(database):
    change(database, TANGLE + ALTERATIONS)
    for full in (False, True):
        with warnings.catch_warnings():
            warnings.simplefilter("error", popduck.PopduckWarning)
            popduck.build(STUDY, database, full=full)
    with duckdb.connect(database) as new:
        new.execute("insert into staff (boss, mood) values (11, 'wary')")
        assert rows(new, "from staff order by id") == [
            (10, None, 2031, "keen", 20),
            (11, 10, 2031, None, 22),
            (12, 11, 2031, "wary", 24),
        ]
        with pytest.raises(duckdb.ConstraintException):
            new.execute("insert into a_desk values (99)")
        with pytest.raises(duckdb.ConstraintException):
            new.execute("insert into territories (territory_id) values ('08187')")
        new.execute("create table empty.t (a integer)")
        assert rows(new, "from pyramid('08187', 2020)") == []
        mayors = """select mayor, "Term ""ends", count(*) from territories group by all order by 3"""
        assert rows(new, mayors) == [("Ada", 2031, 1), ("nobody", None, 6)]
        assert rows(new, "select indicator from indicator_catalogue where is_used") == [("births",)]
        indexes = "select index_name, comment from duckdb_indexes() order by all"
        assert rows(new, indexes) == [("by_name", "Fast"), ("by_term", None)]
        comments = """select comment from duckdb_columns() union select comment from duckdb_views()
            union select comment from duckdb_tables()"""
        assert {"Who's in", "As on the signs", "Approved", "Ours"} <= {
            text for (text,) in rows(new, comments)
        }
        assert rows(new, "from duckdb_tables() where suffix(table_name, '_1')") == []


def test_altered_tables_do_not_stop_reuse_and_what_cannot_be_kept_is_said(database, tmp_path):
    change(
        database,
        """
        alter table projections add column checked_by text;
        update projections set checked_by = 'Ada';
        create or replace macro find_territory(words) as table select 1 as mine;
        alter table territories rename name to title;
        """,
    )
    settings = (STUDY / "study.toml").read_text("utf-8").replace("projections.estimates", "projections.new")
    said = commands.popduck("build", copy_study(STUDY, tmp_path / "s", settings), "--out", database).stderr
    assert f"warning: {database}, projections: the old table is kept as projections_1" in said
    assert "find_territory: your version of this macro table was replaced" in said
    with popduck.connect(database) as new:
        assert one(new, "select count(*) from popduck_input.projections where is_kept") == 2
        assert one(new, "select checked_by from projections_1 where projection = 'estimates'") == "Ada"
        assert rows(new, "select projection from projections where checked_by is null") == [("new",)]
        assert one(new, "select name, title from find_territory('08187')") == ("Sabadell", "Sabadell")


@pytest.mark.parametrize("also", ["", "alter table territories add column mayor text default 'Ada';\n"])
def test_edited_rows_are_kept_beside_the_new_table(database, publish, also):
    change(database, f"{also}update territories set name = 'Sabadell, city of' where territory_id = '08187'")
    (warning,) = publish(database)
    assert "territories: a build makes this table afresh" in warning and "in territories_1." in warning
    assert publish(database) == []
    with popduck.connect(database) as new:
        names = "select name from {} where territory_id = '08187'"
        assert one(new, names.format("territories")) == "Sabadell"
        assert one(new, names.format("territories_1")) == "Sabadell, city of"


def test_an_index_that_the_new_rows_break_is_reported(database, publish):
    change(database, "delete from territories;\ncreate unique index one_each on territories (level)")
    edited, warning = publish(database)
    assert "are now in territories_1" in edited
    assert "territories: your index one_each (CREATE UNIQUE INDEX" in warning


@pytest.mark.parametrize(
    "theirs",
    [
        "create table territories as select 1 as id;\ncreate view sales as from territories",
        "create view Indicators as select 1",
        "create schema popduck_work;\ncreate table popduck_work.runs (a integer)",
    ],
)
def test_someone_elses_database_is_refused_if_popduck_needs_its_names(tmp_path, publish, theirs):
    before = change(tmp_path / "theirs.duckdb", theirs).read_bytes()
    with pytest.raises(popduck.PopduckError, match=r"theirs\.duckdb: is not popduck's database"):
        publish(tmp_path / "theirs.duckdb")
    assert [file.read_bytes() == before for file in tmp_path.iterdir()] == [True]


def test_someone_elses_database_keeps_its_triggers(tmp_path, publish):
    database = change(
        tmp_path / "theirs.duckdb",
        """
        create table sales (amount integer);
        create table audit (entry text);
        create trigger noted after insert on sales for each statement insert into audit values ('sale');
        create macro age_band(x) as table select x as theirs;
        """,
    )
    macro, storage = publish(database)
    assert "age_band: your macro stands" in macro and "DuckDB 1.x clients cannot read" in storage
    change(
        database,
        """
        create trigger counted after insert on sales for each statement
            insert into audit select count(*) from territories;
        create trigger edited after delete on territories for each statement
            insert into audit values ('edit');
        """,
    )
    assert publish(database) == [macro]
    change(database, "insert into sales values (1);\ndelete from territories")
    with popduck.connect(database) as new:
        assert rows(new, "from audit order by all") == [("7",), ("edit",), ("sale",)]
        assert rows(new, "from age_band(3)") == [(3,)]


def test_a_name_that_a_new_release_needs_is_taken_only_if_nothing_uses_it(database, publish):
    change(
        database,
        """
        delete from popduck_work.built_objects where name = 'growth_typology';
        create or replace table growth_typology as select 'mine' as whose;
        create view report as from growth_typology;
        """,
    )
    before = database.read_bytes()
    with pytest.raises(popduck.PopduckError, match=r"growth_typology: popduck needs .* which report uses"):
        publish(database)
    assert database.read_bytes() == before
    (warning,) = publish(change(database, "drop view report"))
    assert warning.endswith("your table is now growth_typology_1.")
    assert rows(popduck.connect(database), "from growth_typology_1") == [("mine",)]


def test_a_foreign_key_to_popducks_table_is_refused(database, publish):
    key = "alter table territories add primary key (territory_id);\n"
    change(database, key + "create table schools (town text references territories (territory_id))")
    with pytest.raises(
        popduck.PopduckError, match="schools: has a foreign key to popduck's table territories"
    ):
        publish(database)


def test_a_file_with_no_record_of_details_keeps_the_users_and_takes_the_new(database, publish):
    old_comment = "One row per territory or zone."
    change(database, ALTERATIONS + f"comment on table study is '{old_comment}'")
    assert publish(change(database, "drop table popduck_work.built_details")) == []
    with popduck.connect(database) as new:
        assert one(new, "select mayor from territories where territory_id = '08187'") == "Ada"
        assert (
            one(new, "select view_name from duckdb_views() where comment = 'Approved'") == "projected_totals"
        )
        assert (
            one(new, "select table_name from duckdb_tables() where comment = ?", old_comment) == "territories"
        )
