"""Headers in five languages. The lists were written for this test, not collected from plants."""

import pytest

from ctcore.quantities import COLUMNS
from ctcore.readings.headers.header import parse_header
from ctcore.readings.headers.units import UNITS, find_unit
from ctcore.readings.headers.vocabulary import data_table

MEANINGS = {
    "cold_water_c": """Cold water|COLDWATERTEMP|cold_water_temperature|CWT|T_cold|Tout|T-out [°C]|LWT
        |Tower outlet temp|CT Leaving Water Temp|Basin temperature|Cold Well Temp|Recooled water
        |Entering Condenser Water Temp|ECWT|CWS Temp|CWST|CDW Supply Temp|Condenser water supply temperature
        |Chiller 2 Cond Ent Wtr Temp|CT-1 Leaving Condenser Water|Water temp from tower|CW inlet to condenser
        |Condenser CW inlet temp|Cooling tower supply temp|Water out (°C)|T water out|Tw,out|CT1.LvgWtrTmp
        |Teplota ochlazené vody|Studená voda|Teplota vody na výstupu z věže|Teplota CHV za věží|t_vystup
        |Teplota chladicí vody před kondenzátorem|Teplota vody do kondenzátoru|Výstupní teplota vody
        |Температура охлаждённой воды|Т воды после градирни|Тхол.воды|Температура воды на выходе из градирни
        |Температура циркводы на входе в конденсатор|t охл. воды на выходе|Холодная вода
        |Kaltwassertemperatur|Kaltwassertemp.|Kühlwasseraustrittstemperatur|Wasseraustritt Kühlturm|KW-Austritt °C
        |Kuehlwasser Vorlauf|Kühlwassertemperatur nach Kühlturm|Kondensatoreintrittstemperatur|T_aus
        |Temperatura agua fría|Temp. salida agua torre|Agua de entrada al condensador|T salida|Tª agua enfriada""",
    "hot_water_c": """Hot water|HWT|Tin|T_hot|EWT|Tower inlet temp|Warm water temp|Leaving Condenser Water Temp
        |LCWT|CWR Temp|Condenser water return|CT-1 Entering Condenser Water|Water temp to tower|Riser temp
        |Teplota oteplené vody|Teplá voda|Teplota vody na vstupu do věže|Teplota CHV za kondenzátorem
        |Температура нагретой воды|Т воды до градирни|Горячая вода|Температура воды перед градирней
        |Warmwassertemperatur|Warmwasser|Kühlwassereintrittstemperatur|Kühlwasser Rücklauf
        |Temperatura agua caliente|Temp. entrada agua torre|Agua de retorno""",
    "wet_bulb_c": """Wet bulb|WET-BULB|wetbulb|WBT|Twb|T_wb|OAWB|OA-WB|Ambient W.B. temp|Inlet air wet bulb
        |Outside Air Wetbulb Temperature|HourlyWetBulbTemperature|Tvt|Teplota vlhkého teploměru|Mokrý teploměr
        |Температура по смоченному термометру|Температура мокрого термометра|Т влажного термометра
        |Feuchtkugeltemperatur|Kühlgrenztemperatur|Feuchttemperatur|Temperatura de bulbo húmedo|TBH|Temperatura húmeda""",
    "dry_bulb_c": """Dry bulb|DBT|OAT|OA-T|Tamb|Ambient temp|Outdoor air temperature|Air temp|Ambient (°C)
        |Venkovní teplota|Teplota vzduchu|Teplota suchého teploměru|Температура наружного воздуха|Тнв
        |Außentemperatur|Aussenlufttemperatur|Lufttemperatur|Trockenkugeltemperatur|Temperatura ambiente
        |Temperatura de bulbo seco|Temp. exterior""",
    "humidity_pct": """RH|%RH|RH%|Humidity|Rel. humidity|OA-H|OA RH|HR|Relativní vlhkost|Vlhkost vzduchu
        |Относительная влажность|Влажность воздуха, %|rel. Feuchte|Luftfeuchtigkeit|Außenfeuchte|Humedad relativa""",
    "dew_point_c": "Dew point|Dewpoint temp|Rosný bod|Teplota rosného bodu|Точка росы|Taupunkttemperatur|Punto de rocío",
    "pressure_kpa": """Barometric pressure|Atm. pressure|Baro (inHg)|Station pressure|Atmosférický tlak|Tlak vzduchu
        |Атмосферное давление|Luftdruck|Presión atmosférica""",
    "water_flow_t_h": """Water flow|CW flow|Circulating water flow rate|Condenser water flow|Flow (gpm)|CT1 GPM|Q [m3/h]
        |Cold water (m3/h)|Průtok chladicí vody|Množství vody|Fchv|Расход циркуляционной воды|Расход воды
        |Kühlwasserdurchfluss|Volumenstrom|Umlaufwassermenge|Caudal de agua|Caudal de recirculación""",
    "heat_load_mw": """Heat load|Heat rejection|Thermal duty|Q [MW]|Heat rejected|Condenser duty|Tower load (tons)
        |Tepelný výkon|Tepelné zatížení|Odvedené teplo|Тепловая нагрузка|Теплосъём|Wärmeleistung|Abwärme|Kühlleistung
        |Wärmestrom|Carga térmica|Calor disipado|Potencia térmica""",
    "fan_speed_pct": """Fan speed|Fan VFD %|w_fan|Fan Hz|VFD Output (%)|Otáčky ventilátoru|Частота вращения вентилятора
        |Lüfterdrehzahl|Ventilatordrehzahl|Velocidad del ventilador""",
    "fan_power_kw": "Fan power|Fan kW|Fan motor power|Příkon ventilátoru|Мощность вентилятора|Lüfterleistung|Potencia ventilador",
    "air_flow_t_h": "Air flow|Airflow (kg/s)|Průtok vzduchu|Расход воздуха|Luftmassenstrom|Caudal de aire",
    "wind_m_s": "Wind speed|Wind (mph)|Rychlost větru|Скорость ветра|Windgeschwindigkeit|Velocidad del viento",
    "cooling_range_k": "Range|Cooling range|Chladicí pásmo|Зона охлаждения|Kühlzonenbreite|Salto térmico",
    "": """Chilled water flow|Chilled Water Rate (L/sec)|CHW Supply Temp|CHWST|Leaving Chilled Water Temp
        |Chiller leaving water temp|Evaporator entering water|Make-up water flow|Makeup flow (m3/h)|Blowdown flow
        |Cold water setpoint|CWS Temp SP|Design wet bulb|Max cold water|Cold water alarm|Predicted cold water
        |Gearbox oil temp|Fan bearing temperature|Fan vibration|Fan status|Fan current|Basin level|Wind direction
        |Exit air wet bulb|Outlet air temperature|Pump discharge pressure|Water pressure|Condenser pressure|Unit load (MW)
        |Generator load|Chiller power (kW)|Chiller load (%)|Approach|Air velocity|Steam flow|Pump speed|Humidity ratio
        |Wet bulb depression|Sea level pressure|HW Supply Temp|Přídavná voda průtok|Žádaná teplota studené vody|Teplota oleje
        |Teplota chlazené vody|Расход подпиточной воды|Температура масла|Zusatzwassermenge|Sollwert Kaltwasser
        |Windrichtung|Caudal de purga|Temperatura agua helada|routine|winding|Comment""",
}
CASES = [
    (header.strip(), meaning) for meaning, text in MEANINGS.items() for header in text.split("|")
]


@pytest.mark.parametrize(("header", "meaning"), CASES)
def test_meaning_in_any_case_and_spacing(header, meaning):
    spellings = {header, header.upper(), header.lower(), f"  {header.replace(' ', '_')} "}
    assert {s: parse_header(s).meaning for s in spellings} == dict.fromkeys(spellings, meaning)


@pytest.mark.parametrize("name", COLUMNS)
def test_the_readings_tables_own_names_and_labels_are_read_back(name):
    header = parse_header(name)
    assert (header.meaning, find_unit(name, header.unit)) == (name, UNITS[name][0])
    assert parse_header(COLUMNS[name].label).meaning == name


@pytest.mark.parametrize(
    ("header", "tower", "unit"),
    [
        ("CT-01 Water Flow (gpm)", "1", "gpm"),
        ("Tower C cold water", "C", ""),
        ("Cold water tower F", "F", ""),
        ("CT2B_ColdWater_degF.PV", "2B", "°F"),
        ("Cold water °C CT 12", "12", "°C"),
        ("North tower cold water", "North", ""),
        ("Градирня №3 расход воды, тыс. м³/ч", "3", "1000 m³/h"),
        ("Flow (1000 gpm)", "", "1000 gpm"),
        ("Flow (10³ m³/h)", "", "1000 m³/h"),
        ("Průtok 2. věž [m3/hod]", "2", "m³/h"),
        ("Torre II agua fría ºC", "II", "°C"),
        ("Chiller 2 entering condenser water", "", ""),
        ("10PAB20CT001 cold water", "", ""),
        ("TT-4711 cold water", "", ""),
        ("wet_bulb_temperature_2m", "", ""),
        ("Давление, мм рт. ст.", "", "mmHg"),
        ("T in", "", ""),
    ],
)
def test_tower_and_unit(header, tower, unit):
    assert (parse_header(header).tower, parse_header(header).unit) == (tower, unit)


def test_no_term_stands_twice_in_the_vocabulary():
    terms = [term for row in data_table("words.csv") for term in row["terms"].split("|")]
    assert sorted({term for term in terms if terms.count(term) > 1}) == []
