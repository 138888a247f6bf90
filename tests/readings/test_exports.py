"""Files shaped like those of historians, building systems and spreadsheets kept by hand."""

import io

import numpy as np
import pandas as pd
import pytest
import xlwt

from ctcore.readings.read import read_readings
from ctcore.readings.sources import SourceFile
from tests.findings import codes
from tests.readings.exports import (
    ALL,
    CLEAN,
    COLD1,
    COLD2,
    FLOW1,
    FLOW2,
    HOT1,
    LAYOUTS,
    LOAD1,
    LOAD2,
    ONE,
    TEMPERATURES,
    TIME,
    WET,
    assert_reads,
    commas,
    fahrenheit,
    gpm,
    rows_of,
    stamps,
    table,
    text,
    workbook,
)

ISO, DOTTED, US = (
    stamps("%Y-%m-%d %H:%M:%S"),
    stamps("%d.%m.%Y %H:%M"),
    stamps("%m/%d/%Y %I:%M:%S %p"),
)
PI = stamps("%d-%b-%y %H:%M:%S")
TWO_TOWERS, ONE_TOWER = {}, {}


def two_towers(columns=TEMPERATURES, towers=None):
    return lambda make: TWO_TOWERS.setdefault(make.__name__, (make, columns, towers))


def one_tower(columns=TEMPERATURES, tower="1"):
    return lambda make: ONE_TOWER.setdefault(make.__name__, (make, columns, {"1": tower}))


def per_tag(tags, layout):
    return [row for tag, values in tags.items() for row in rows_of(*layout(tag, values))]


@two_towers()
def pi_datalink_with_a_time_column_per_tag():
    header = ["PLT.CT1.CWT.PV", "", "", "PLT.CT2.CWT.PV", "", "", "PLT.MET.WETBULB.PV", ""]
    counts = ["Number of Values:", 360, "", "Number of Values:", 360, "", "Number of Values:", 360]
    return workbook(
        {"Sheet1": [header, counts, *rows_of(TIME, COLD1, "", TIME, COLD2, "", TIME, WET)]}
    )


@two_towers()
def pi_datalink_with_the_tag_over_the_values():
    header = ["", "CT1 cold water", "", "CT2 cold water", "", "Wet bulb"]
    return workbook({"Sheet1": [header, *rows_of(TIME, COLD1, TIME, COLD2, TIME, WET)]})


@two_towers()
def pi_sampled_data_under_tag_description_and_unit():
    top = [
        ["Start time", "01-May-24 00:00:00"],
        ["End time", "16-May-24 00:00:00"],
        ["Interval", "1h"],
        [],
        ["Tag", "10PAB10CT001.PV", "10PAB20CT001.PV", "00CYW10CT901.PV"],
        [
            "Descriptor",
            "Cooling tower 1 cold water temp",
            "Cooling tower 2 cold water temp",
            "Ambient wet bulb",
        ],
        ["EngUnits", "DEG F", "DEG F", "DEG F"],
    ]
    return workbook({"PI": [*top, *rows_of(PI, *map(fahrenheit, (COLD1, COLD2, WET)))]})


@two_towers()
def pi_vision_with_attribute_paths():
    root = "\\\\AF01\\Plant\\Cooling\\"
    tags = {
        f"{root}CT-1|Cold Water Temperature": COLD1,
        f"{root}CT-2|Cold Water Temperature": COLD2,
        f"{root}Weather|Wet Bulb": WET,
    }
    return text([["Data Source", "Time", "Value"], *per_tag(tags, lambda tag, v: (tag, US, v))])


@two_towers()
def pi_archive_with_coded_tags_and_descriptions():
    tags = {
        ("21TI4711.PV", "CT 1 outlet water temp"): COLD1,
        ("21TI4712.PV", "CT 2 outlet water temp"): COLD2,
        ("00TI0001.PV", "Wet bulb temp"): WET,
    }
    rows = per_tag(tags, lambda tag, v: (*tag, PI, fahrenheit(v), "DEGF", "FALSE", "FALSE"))
    return text(
        [["tag", "descriptor", "time", "value", "engunits", "questionable", "substituted"], *rows]
    )


@two_towers(ALL)
def wonderware_history():
    tags = {
        "CT01_ColdWaterTemp": COLD1,
        "CT02_ColdWaterTemp": COLD2,
        "MET_WetBulb": WET,
        "CT01_Flow_tph": FLOW1,
        "CT02_Flow_tph": FLOW2,
        "CT01_Duty_MW": LOAD1,
        "CT02_Duty_MW": LOAD2,
    }
    rows = per_tag(tags, lambda tag, v: (ISO + ".0000000", tag, v, v, 0, 192, 192))
    rows.append(["2024-05-03 10:30:00.0000000", "CT01_ColdWaterTemp", 55.0, 55.0, 1, 24, 0])
    return text(
        [
            ["DateTime", "TagName", "Value", "vValue", "Quality", "QualityDetail", "OPCQuality"],
            *sorted(rows),
        ]
    )


@two_towers()
def wincc_trend_control():
    tags = {"KT1_Kaltwasser": COLD1, "KT2_Kaltwasser": COLD2, "Feuchtkugel": WET}
    columns = {
        f"{tag} {part}": column
        for tag, v in tags.items()
        for part, column in (("Time", DOTTED), ("ValueY", commas(v)))
    }
    return table(columns, ";", "utf-16", quoting=1)


@two_towers()
def wincc_panel_log():
    tags = {
        "Archiv\\KT1_T_Kaltwasser": COLD1,
        "Archiv\\KT2_T_Kaltwasser": COLD2,
        "Archiv\\T_Feuchtkugel": WET,
    }
    serial = commas(((TIME - pd.Timestamp("1899-12-30")) / pd.Timedelta(days=1) * 1e6).round(4))
    rows = per_tag(tags, lambda tag, v: (tag, DOTTED + ":00", commas(v), 1, serial))
    return text(
        [["VarName", "TimeString", "VarValue", "Validity", "Time_ms"], *rows, ["$RT_COUNT$", 1082]],
        ";",
    )


@two_towers()
def niagara_with_a_file_per_point():
    def history(point, values):
        rows = rows_of(stamps("%d-%b-%y %I:%M:%S %p EDT"), "{ }", "{ok}", fahrenheit(values))
        top = [
            [f"history:Campus/{point}"],
            [],
            ["Timestamp", "Trend Flags", "Status", "Value (°F)"],
        ]
        return text([*top, *rows], encoding="utf-8-sig", name=f"{point}.csv")

    return [history("CT1_LWT", COLD1), history("CT2_LWT", COLD2), history("OA_WetBulb", WET)]


@two_towers()
def niagara_chart_with_units_in_cells():
    columns = {"Timestamp": stamps("%Y-%m-%dT%H:%M:%S.000-04:00")}
    for name, values in (("CT_1/LvgWtrTemp", COLD1), ("CT_2/LvgWtrTemp", COLD2), ("OaWb", WET)):
        columns[f"Plant/{name}"] = fahrenheit(values).astype(str) + " °F {ok}"
    return table(columns)


@two_towers()
def metasys_trend_study():
    tags = {
        "ADX:NAE-2/FC-1.CT-1.CT1LW-T": COLD1,
        "ADX:NAE-2/FC-1.CT-2.CT2LW-T": COLD2,
        "ADX:NAE-2/FC-1.OA-WB": WET,
    }
    rows = per_tag(tags, lambda tag, v: (US, tag, fahrenheit(v).astype(str) + " deg F", "Reliable"))
    rows.append(["05/03/2024 10:30:00 AM", "ADX:NAE-2/FC-1.OA-WB", "12.0 deg F", "Unreliable"])
    return text([["Date / Time", "Object Name", "Object Value", "Reliability"], *rows])


@two_towers()
def desigo_report_with_a_key_of_points():
    key = [
        ["Key", "Name:Suffix", "Trend Definitions Used"],
        ["Point_1:", "CT1.LWT", "", "60 minutes"],
        ["Point_2:", "CT2.LWT", "", "60 minutes"],
        ["Point_3:", "OA.WETBULB", "", "60 minutes"],
    ]
    top = [
        ["Time Interval:", "60 Minutes"],
        ["Date Range:", "5/1/2024 00:00:00 - 5/15/2024 23:59:59"],
        ["Report Timings:", "All Hours"],
        [],
    ]
    rows = rows_of(stamps("%m/%d/%Y"), stamps("%H:%M:%S"), *map(fahrenheit, (COLD1, COLD2, WET)))
    return text(
        [
            *key,
            *top,
            ["<>Date", "Time", "Point_1", "Point_2", "Point_3"],
            *rows,
            [" **** End of Report ****"],
        ],
        quoting=1,
    )


POINTS = {"Tower 1 / Leaving Water Temp": COLD1, "Tower 2 / Leaving Water Temp": COLD2}
POINTS |= {"OA Wet Bulb": WET}


@two_towers()
def webctrl_with_a_file_per_point():
    top = ["Date", "Excel Time", "Value", "Notes"]
    serial = 45413 + TIME.index.to_series() / 24
    return [
        text([[f"Plant / {name}"], top, *rows_of(US + " EDT", serial, fahrenheit(values), "")])
        for name, values in POINTS.items()
    ]


@two_towers()
def points_below_one_another():
    blocks = ([[f"Point: {n}"], ["Time", "Value"], *rows_of(US, v), []] for n, v in POINTS.items())
    return text([row for block in blocks for row in block])


@two_towers()
def ignition_with_unix_milliseconds():
    rows = per_tag(POINTS, lambda tag, v: (f"[default]{tag}", TIME.astype("int64") // 1000, v, 192))
    return text([["tagpath", "t_stamp", "floatvalue", "dataintegrity"], *rows])


@two_towers()
def repeated_names_numbered_by_pandas():
    header = ["Time", "Wet bulb", "Cold water", "Flow t/h", "Cold water.1", "Flow t/h.1"]
    return text([header, *rows_of(ISO, WET, COLD1, FLOW1, COLD2, FLOW2)])


@one_tower(("cold_water_c", "wet_bulb_c", "water_flow_t_h"))
def chiller_plant_seen_from_the_condenser():
    return table(
        {
            "Date/Time": US,
            "CH-1 Leaving Chilled Water Temp (°F)": 44.0,
            "CHW Flow (gpm)": FLOW2,
            "CH-1 Entering Condenser Water Temp (°F)": fahrenheit(COLD1),
            "CH-1 Leaving Condenser Water Temp (°F)": fahrenheit(HOT1),
            "Condenser Water Flow (gpm)": gpm(FLOW1),
            "CW Supply Temp Setpoint (°F)": 70,
            "OA Wet Bulb (°F)": fahrenheit(WET),
        }
    )


@one_tower()
def campbell_logger():
    top = [
        ["TOA5", "Site", "CR1000", "1234", "CR1000.Std.32", "CPU:tower.CR1", "5678", "Hourly"],
        ["TIMESTAMP", "RECORD", "Tcold_Avg", "Twb_Avg", "BattV_Min"],
        ["TS", "RN", "Deg C", "Deg C", "Volts"],
        ["", "", "Avg", "Avg", "Min"],
    ]
    return text([*top, *rows_of(ISO, list(range(360)), COLD1, WET, 12.5)], name="Hourly.dat")


@two_towers(ALL)
def towers_merged_over_their_columns():
    top = [
        ["Cooling towers, May 2024"],
        [],
        ["Date", "Hour", "Tower 1", "", "", "Tower 2", "", "", "Weather"],
        ["", "", "Flow", "Heat load", "Cold water", "Flow", "Heat load", "Cold water", "Wet bulb"],
        ["", "", "t/h", "MW", "°C", "t/h", "MW", "°C", "°C"],
    ]
    days = [time.date() if time.hour == 0 else "" for time in TIME]
    rows = rows_of(days, TIME.dt.time, FLOW1, LOAD1, COLD1, FLOW2, LOAD2, COLD2, WET)
    return workbook(
        {
            "May": [
                *top,
                *rows,
                [],
                ["Total", "", FLOW1.sum(), LOAD1.sum()],
                ["Checked by", "", "J. N."],
            ]
        }
    )


@two_towers(("cold_water_c", "wet_bulb_c", "water_flow_t_h"))
def quantities_merged_over_numbered_towers():
    top = [
        [
            "Čas",
            "Teplota ochlazené vody [°C]",
            "",
            "Průtok [t/h]",
            "",
            "Teplota vlhkého teploměru [°C]",
        ],
        ["", 1, 2, 1, 2, ""],
    ]
    return workbook({"List1": [*top, *rows_of(TIME, COLD1, COLD2, FLOW1, FLOW2, WET)]})


@two_towers()
def russian_form_with_numbered_columns():
    top = [
        ["Ведомость работы градирен"],
        [
            "Дата",
            "Час",
            "Градирня №1",
            "Градирня №2",
            "Температура воздуха по влажному термометру, °С",
        ],
        ["", "", "t воды на выходе, °С", "t воды на выходе, °С", ""],
        [1, 2, 3, 4, 5],
    ]
    return text(
        [
            *top,
            *rows_of(stamps("%d.%m.%y"), TIME.dt.hour, *map(commas, (COLD1, COLD2, WET))),
            ["Итого", "", "21,5", "21,4", "11,4"],
        ],
        ";",
        "cp866",
    )


@two_towers(ALL)
def german_with_thousands_points():
    def marked(values):
        return values.map("{:,.0f}".format).str.replace(",", ".")

    return table(
        {
            "Zeitstempel": DOTTED,
            "Feuchtkugeltemperatur in °C": commas(WET),
            "Kühlturm 1 Kaltwassertemperatur [°C]": commas(COLD1),
            "Kühlturm 1 Kühlwassermassenstrom [t/h]": marked(FLOW1),
            "Kühlturm 1 Wärmeleistung [MW]": commas(LOAD1),
            "Kühlturm 2 Kaltwassertemperatur [°C]": commas(COLD2),
            "Kühlturm 2 Kühlwassermassenstrom [t/h]": marked(FLOW2),
            "Kühlturm 2 Wärmeleistung [MW]": commas(LOAD2),
            "Zusatzwassermenge [m³/h]": "1.200",
        },
        ";",
        "cp1252",
    )


@two_towers(ALL)
def spanish_with_a_tower_column():
    return table(
        {
            "Fecha": stamps("%d/%m/%Y", CLEAN["time"]),
            "Hora": stamps("%H:%M", CLEAN["time"]),
            "Nº de torre": CLEAN["tower"],
            "Tª bulbo húmedo (ºC)": commas(CLEAN["wet_bulb_c"]),
            "Caudal de agua (m³/h)": commas((CLEAN["water_flow_t_h"] / 0.998).round(1)),
            "Carga térmica (kW)": (CLEAN["heat_load_mw"] * 1000).round().astype(int),
            "Temperatura de salida del agua (ºC)": commas(CLEAN["cold_water_c"]),
        },
        ";",
        "cp1252",
    )


def sheet(cold, *title):
    return [*title, ["Time", "Cold water °C", "Wet bulb °C"], *rows_of(TIME, cold, WET)]


@two_towers()
def a_sheet_per_tower():
    return workbook(
        {"Read me": [["Exported", "2024-05-16"]], "CT-1": sheet(COLD1), "CT-2": sheet(COLD2)}
    )


@two_towers(towers={"1": "1A", "2": "1B"})
def sheets_with_bare_names_and_a_sheet_of_weather():
    towers = {
        name: [["Time", "Cold water"], *rows_of(TIME, cold)]
        for name, cold in (("1A", COLD1), ("1B", COLD2))
    }
    return workbook(
        towers
        | {
            "Weather": [["Time", "Wet bulb"], *rows_of(TIME, WET)],
            "Design": [["Cold water", "Wet bulb"], [25, 18]],
        }
    )


@two_towers(towers={"1": "North", "2": "South"})
def a_file_per_tower_and_week():
    files = []
    for name, cold in (("North", COLD1), ("South", COLD2)):
        rows = sheet(cold)
        files += [
            text(rows[:169], name=f"log_{name}_2024-05-01.csv"),
            text(rows[:1] + rows[169:], name=f"log_{name}_2024-05-08.csv"),
        ]
    return files


@two_towers()
def towers_below_one_another():
    return text(
        [*sheet(COLD1, ["Chladicí věž č. 1"]), [], *sheet(COLD2, ["Chladicí věž č. 2"])], ";"
    )


@one_tower()
def a_sheet_per_day_with_the_date_in_its_title():
    days = {}
    for day, rows in ONE.groupby(TIME.dt.day):
        top = [[f"Daily log {day:02}.05.2024"], ["Hour", "Cold water", "Wet bulb"]]
        days[str(day)] = [
            *top,
            *rows_of(rows["time"].dt.hour, rows["cold_water_c"], rows["wet_bulb_c"]),
            ["Average", 20, 10],
        ]
    return workbook(days)


@one_tower()
def hourly_sheet_beside_its_daily_means():
    daily = ONE.set_index("time")[["cold_water_c", "wet_bulb_c"]].resample("D").mean().reset_index()
    return workbook(
        {"Daily": [sheet(COLD1)[0], *daily.to_numpy().tolist()], "Hourly": sheet(COLD1)}
    )


@one_tower()
def exports_pasted_together_with_other_columns_and_units():
    later = [
        ["Wet bulb °F", "Time", "Cold water °F"],
        *rows_of(fahrenheit(WET), TIME, fahrenheit(COLD1))[200:],
    ]
    return text([*sheet(COLD1)[:201], *later])


@one_tower()
def files_for_periods_that_overlap():
    rows = sheet(COLD1)
    return [
        text(rows[:1] + rows[150:], name="towers (2).csv"),
        text(rows[:200], name="towers (1).csv"),
    ]


@one_tower()
def weather_from_a_web_service():
    top = [
        ["latitude", "longitude", "elevation", "utc_offset_seconds", "timezone"],
        [49.2, 16.6, 240.0, 7200, "Europe/Prague"],
        [],
    ]
    weather = [
        ["time", "wet_bulb_temperature_2m (°C)", "wind_speed_10m (km/h)"],
        *rows_of(stamps("%Y-%m-%dT%H:%M"), WET, 9.0),
    ]
    return [table({"Time": ISO, "Cold water": COLD1}), text([*top, *weather], name="weather.csv")]


@two_towers(towers={"1": "CT-1", "2": "CT-2"})
def asset_and_parameter_per_row():
    tags = {
        ("CT-1", "Leaving water temp"): COLD1,
        ("CT-2", "Leaving water temp"): COLD2,
        ("Weather", "Wet bulb"): WET,
    }
    return text(
        [
            ["Asset", "Parameter", "Timestamp", "Value", "Unit"],
            *per_tag(tags, lambda tag, v: (*tag, ISO, v, "°C")),
        ]
    )


@two_towers(towers={"1": "Alpha", "2": "Beta"})
def towers_told_apart_by_an_unknown_column():
    return table(
        {
            "Time": CLEAN["time"],
            "Kit": CLEAN["tower"].map({"1": "Alpha", "2": "Beta"}),
            "CWT": CLEAN["cold_water_c"],
            "WBT": CLEAN["wet_bulb_c"],
        }
    )


@two_towers(towers={"1": "Alpha", "2": "Beta"})
def towers_with_names_of_their_own():
    return table(
        {
            "Time": ISO,
            "Tower Alpha cold water": COLD1,
            "Tower Beta cold water": COLD2,
            "Wet bulb": WET,
        }
    )


@two_towers(towers={"1": "1-A", "2": "1-B"})
def cells_of_one_tower():
    return table(
        {"Time": ISO, "CT1 Cell A LWT": COLD1, "CT1 Cell B LWT": COLD2, "CT1 wet bulb": WET}
    )


@two_towers(towers={"1": "1-A", "2": "2-A"})
def one_tower_name_in_two_blocks():
    return table(
        {
            "Time": ISO,
            "Unit 1 Tower A cold water": COLD1,
            "Unit 2 Tower A cold water": COLD2,
            "Wet bulb": WET,
        }
    )


@two_towers(("cold_water_c", "wet_bulb_c", "water_flow_t_h"))
def the_same_headers_for_each_tower():
    header = ["Time", "Wet bulb", "Cold water", "Flow t/h", "Cold water", "Flow t/h"]
    return text([header, *rows_of(ISO, WET, COLD1, FLOW1, COLD2, FLOW2)])


@two_towers()
def towers_side_by_side_with_their_own_times():
    top = [
        ["Tower 1", "", "", "", "Tower 2", "", ""],
        ["Time", "Cold water", "Wet bulb", "", "Time", "Cold water", "Wet bulb"],
    ]
    return workbook(
        {"Data": [*top, *rows_of(TIME, COLD1, WET, "", TIME[::-1], COLD2[::-1], WET[::-1])]}
    )


@two_towers()
def a_quality_beside_each_value():
    rows = rows_of(ISO, COLD1, "Good", COLD2, "Good", WET, "Good")
    rows.append(["2024-05-03 10:30:00", 50.0, "Bad", 50.0, "Uncertain", 1.0, "Bad"])
    return text([["Time", "CT1 CWT", "Quality", "CT2 CWT", "Quality", "WBT", "Quality"], *rows])


@two_towers(towers={"1": "1A", "2": "2A"})
def headers_that_start_with_a_digit_and_come_again():
    header, rows = (
        ["Time", "1A cold water", "2A cold water", "Wet bulb"],
        rows_of(ISO, COLD1, COLD2, WET),
    )
    return text(
        [header, *rows[:100], [], ["Page 2"], header, *rows[100:], ["Printed 2024-05-16 08:00"]]
    )


@one_tower()
def columns_aligned_with_spaces():
    lines = [f"{'Date':<12}{'Time':<8}{'Cold water':>12}{'Wet bulb':>12}", "-" * 44]
    lines += [
        f"{t:%d.%m.%Y}  {t:%H:%M}   {c:12.2f}{w:12.2f}"
        for t, c, w in zip(TIME, COLD1, WET, strict=True)
    ]
    return SourceFile("report.txt", "\n".join(lines).encode())


@one_tower()
def single_spaces_and_comment_lines():
    lines = [
        "# logger 7, firmware 2.1",
        "# time Tcold Twb",
        *(f"{t} {c} {w}" for t, c, w in zip(ISO, COLD1, WET, strict=True)),
    ]
    return SourceFile("log.txt", "\n".join(lines).encode())


@one_tower()
def a_separator_line_and_line_breaks_in_headers():
    body = table(
        {"Time": ISO, "Cold water\n[°C]": COLD1, "Wet bulb\n[°C]": WET, "Note": 'said "ok"; left'},
        "|",
    )
    return SourceFile("export.csv", b"sep=|\r\n" + body.content)


@one_tower()
def whole_lines_in_quotes():
    return text([[",".join(map(str, row))] for row in sheet(COLD1)])


@one_tower()
def a_web_page_named_xls():
    page = ONE[["time", *TEMPERATURES]].to_html(index=False)
    return SourceFile("report.xls", f"<html><body>{page}</body></html>".encode())


@two_towers(ALL)
def parquet():
    return SourceFile("export.parquet", CLEAN.set_index("time").to_parquet())


@two_towers(ALL)
def opendocument():
    stream = io.BytesIO()
    CLEAN.to_excel(stream, engine="odf", index=False)
    return SourceFile("export.ods", stream.getvalue())


@one_tower()
def excel_97():
    book, stream = xlwt.Workbook(), io.BytesIO()
    page, date = book.add_sheet("Data"), xlwt.easyxf(num_format_str="D.M.YYYY h:mm")
    for i, row in enumerate(sheet(COLD1)):
        for j, cell in enumerate(row):
            page.write(i + 2, j + 1, cell, *([date] if i and not j else []))
    book.save(stream)
    return SourceFile("export.xls", stream.getvalue())


@pytest.mark.parametrize("name", [*TWO_TOWERS, *ONE_TOWER])
def test_an_export_gives_the_clean_readings(name):
    make, columns, towers = (TWO_TOWERS | ONE_TOWER)[name]
    files = make()
    expected = CLEAN if name in TWO_TOWERS else ONE
    readings = read_readings(files)
    assert_reads(readings, expected, columns, towers)
    assert_reads(read_readings(files, mapping=readings.mapping), expected, columns, towers)


@pytest.mark.parametrize(
    "pattern", ["clean*", "czech*", "russian*", "us-*", "scada*", "two-files*"]
)
def test_the_sample_layouts_need_no_mapping(pattern):
    readings = read_readings(sorted(LAYOUTS.glob(pattern)))
    assert_reads(readings, CLEAN, ALL)
    assert not codes(readings, "warning")


def test_a_historians_bad_cells_become_missing_and_are_counted():
    readings = read_readings(LAYOUTS / "historian-report.xlsx")
    expected = CLEAN.copy()
    expected.loc[[30, 31, 560, 561], "cold_water_c"] = np.nan
    expected.loc[450, "water_flow_t_h"] = np.nan
    assert_reads(readings, expected, ALL)
    counts = [f.message.split(": ")[1][:6] for f in readings.findings if f.code == "bad_cells"]
    assert counts == ["2 cell", "1 cell", "2 cell"]
    assert readings.row_counts == {"Read": 360, "Titles, headers and footers": 5}
