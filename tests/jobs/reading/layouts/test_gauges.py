"""Invented readings in the layouts of the USGS and the Water Survey of Canada."""

import pytest

from tests.jobs.reading.helpers import figures, following, in_both_formats, in_every_form, reading, refusal

A, B = "2024-06-13", "2024-06-14"
COMMENTS = '# Provisional data, subject to revision; see "help", 2024, 1, 2\n' * 70


def rdb(columns, *rows, site="01000001"):
    names = ["agency_cd", "site_no", "datetime", *columns.split()]
    lines = [
        names,
        ["5s", "15s", "20d", *["14n"] * (len(names) - 3)],
        *(["USGS", site, *row.split("|")] for row in rows),
    ]
    return COMMENTS + "".join("\t".join(line) + "\n" for line in lines)


def test_usgs_daily_values():
    columns = "1_00060_00003 1_00060_00003_cd 2_00010_00001 2_00010_00001_cd"
    text = rdb(columns, f"{A}|460|A|14.5|P", f"{B}|Ice|P|15|P")
    assert figures(text) == "13 flow (cfs) 460; 13 max temperature 14.5; 14 max temperature 15"


def test_usgs_readings_through_the_day():
    text = rdb("tz_cd 1_00060 1_00060_cd", f"{A} 00:00|EDT|400|P", f"{A} 12:00|EDT|500|P:e", f"{B} 00:00|EDT|300|P")
    assert figures(text) == figures(text, duplicates="add") == "13 flow (cfs) 450; 14 flow (cfs) 300"


def test_two_gauges_are_not_averaged():
    text = rdb("1_00060_00003", f"{A}|460") + rdb("2_00060_00003", f"{A}|20", site="01000002")
    assert following(text, "--where") == "13 flow (cfs) 460"


def test_usgs_water_data_csv():
    text = (
        "x,y,monitoring_location_id,parameter_code,statistic_id,time,value,unit_of_measure,"
        "approval_status,last_modified\n"
        f"-68.5,47.2,USGS-01000001,00060,00003,{A},460,ft^3/s,Approved,2025-03-11 04:10:00"
    )
    assert figures(text) == "13 flow (cfs) 460"


@in_both_formats
@pytest.mark.parametrize(
    "text",
    [
        "Daily Discharge (m3/s) (PARAM = 1) and Daily Water Level (m) (PARAM = 2)\n ID,PARAM,Date,Value,SYM\n"
        "01XX001,1,2024/06/13,30,B\n01XX001,2,2024/06/13,1.2,",
        " ID,PARAM,YEAR,DD,Value,SYM\n01XX001,1,2024,165,30,\n01XX001,2,2024,165,1.2,",
        " ID,PARAM,TYPE,YEAR,DD,May,SYM,Jun,SYM,Jul,SYM\n01XX001,1,4,2024,13,,,30,B,,\n01XX001,2,4,2024,13,,,1.2,,,",
        " ID,Date,Parameter/Paramètre,Value/Valeur,Qualifier/Qualificatif,Approval/Approbation\n"
        f"01XX001,{A}T04:00:00Z,47,29,,Provisional/Provisoire\n01XX001,{A}T16:00:00Z,47,31,10,Final/Finales\n"
        f"01XX001,{A}T04:00:00Z,46,1.2,,Provisional/Provisoire",
        f"x,y,IDENTIFIER,STATION_NAME,STATION_NUMBER,DATE,flow,level\n"
        f"-66.1,47.5,01XX001.{A},A RIVER,01XX001,{A},30,1.2",
    ],
)
def test_water_survey_downloads(saved_as, text):
    assert figures(saved_as(text)) == "13 flow 30; 13 level 1.2"


@in_every_form
@pytest.mark.parametrize(
    "header",
    ["Flow,Grade", "Débit moyen (m³/s),Code", "Q (cfs),QA/QC", "Daily discharge,Quality", "Stage,Station no",
     "Value (m3/s),Parameter", "Streamflow,Approval level"],
)  # fmt: skip
def test_a_flow_file_is_not_counts(saved_as, header):
    result = reading(saved_as(f"Date,{header}\n{A},22,1\n{B},20,2"))
    assert (result.kind, result.rows["value"].tolist()) == ("covariates", [22, 20])


@pytest.mark.parametrize(
    "text",
    [
        "Daily mean discharge\nDate,2023,2024\n6/13,22,20",
        "Débit journalier\nDate,Valeur\n2023-06-13,22\n2024-06-13,20",
        "Discharge\nYear,Day,May,Jun,Jul\n2023,13,,22,\n2024,13,,20,",
        "Flow\nDate,00:00,12:00\n2023-06-13,21,23\n2024-06-13,20,20",
    ],
)
def test_a_title_can_say_that_the_figures_are_flows(text):
    result = reading(text)
    assert (result.kind, result.rows["value"].tolist()) == ("covariates", [22, 20])


def test_fish_beside_a_flow_are_still_counts():
    assert figures(f"Date,Sonar,Flow\n{A},5,22\n{B},7,20") == "13 5; 14 7"
    assert figures("Salmon at high flow\nDate,2023,2024\n6/13,5,7") == "13 5; 13 7"
    assert figures("Tide Head\nDate,2023,2024\n6/13,5,7") == "13 5; 13 7"
    assert figures(f"Date,Wind River count,Flow\n{A},5,22") == figures(f"Date,Video,Flow\n{A},5,22") == "13 5"
    assert "river gauge readings" in refusal(f"Date,Flow\n{A},22", kind="counts")


@in_every_form
@pytest.mark.parametrize("options", [{}, {"duplicates": "add"}])
def test_flows_are_averaged_and_only_rain_is_added(saved_as, options):
    result = reading(saved_as(f"Date,Heure,Débit,Pluie\n{A},06:00,29,2\n{A},18:00,31,3"), **options)
    assert dict(zip(result.rows["name"], result.rows["value"], strict=True)) == {"Débit": 30, "Pluie": 5}


def test_two_readings_with_no_times_are_not_advised_to_be_added():
    text = f"Date,Flow\n{A},29\n{A},31"
    assert following(text, "--duplicates") == figures(text, duplicates="add") == "13 Flow 30"


def test_the_note_on_several_readings_a_day_allows_for_a_maximum():
    result = reading(f"Date,Time,Max temp\n{A},06:00,12\n{A},18:00,16")
    assert result.rows["value"].tolist() == [16] and any("maximum" in note for note in result.skipped)
