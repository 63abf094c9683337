"""What a heading in a user's own file stands for."""

import re
import unicodedata
from dataclasses import dataclass

from mitooshi.datasets.spelling import fold

# The first Japanese word of each role heads the Japanese template.
SYNONYMS = {
    "date": "日付 dates 年月日 日時 報告日 公表日 発表日 届出日 診断日 確定日 判明日 陽性判明日 "
    "公表年月日 報告年月日 確定年月日 集計日 接種日 調査日 終了日 週末日 reportdate reported "
    "datereported reportingdate dateofreport confirmationdate diagnosisdate datetime timestamp "
    "dtreport datereport notificationdate "
    "weekending weekend weekendingdate enddate weekenddate dateend periodend 週終了日 "
    "事例確定年月日 陽性確定日 陽性確認日 確認日 診断年月日 届出年月日 dateconfirmed "
    "dateofconfirmation dateofdiagnosis notificationdate datereport dtreport "
    "meldedatum",
    "onset_date": "発症日 発症年月日 発病日 onset dateonset dateofonset symptomonset "
    "symptomonsetdate 発病年月日 dtonset",
    "week_start": "開始日 週開始日 週初日 weekbeginning weekstarting weekcommencing weekstartdate "
    "weekof firstday 週の初日 週初め 週始め",
    "year": "年 西暦 和暦 報告年 isoyear mmwryear epiyear",
    "month": "月",
    "day": "日",
    "week": "週 週番号 報告週 疫学週 年週 weeknumber weekno isoweek epiweek yearweek "
    "mmwrweek weekname meldewoche",
    "region": "地域 地域名 地区 都道府県 都道府県名 県 県名 自治体 自治体名 市区町村 市区町村名 "
    "市町村 市町村名 保健所 保健所名 prefecture pref prefecturename regionname area "
    "location district state province county city municipality ward country fips "
    "healthcentre healthcenter 区 区名 区市町村 圏域 医療圏 二次医療圏 管轄保健所 provincestate "
    "countryregion bundesland",
    "region_code": "都道府県コード prefecturecode prefcode",
    "parent": "上位地域 親地域 親 parentregion",
    "tile_row": "行 row",
    "tile_column": "列 column col",
    "series": "疾患 疾患名 疾病 疾病名 感染症 感染症名 病名 disease pathogen variant 変異株",
    "age": "年代 年齢 年齢階級 年齢層 年齢区分 年齢群 agegroup ageband ageclass altersgruppe",
    "stratum": "層 区分 グループ strata group",
    "dose": "接種回 回目 何回目 dosenumber doseno",
    "case_id": "症例番号 番号 no id 通し番号 患者番号 患者id 症例id 事例番号 整理番号 例目 caseno "
    "patientid patientno recordid eventid personid reportid",
    "person": "氏名 名前 住所 生年月日 居住地 職業 patient name patientname address dateofbirth",
    "sex": "性別 性 gender",
    "count": "人数 件数 数 値 counts n number value",
    "doses": "接種数 接種回数 接種者数 接種件数 vaccinations shots",
    "cases": "感染者数 感染者 陽性者数 陽性者 陽性人数 患者数 症例数 報告数 報告件数 患者報告数 "
    "発生数 発症者数 感染者報告数 case casecount confirmed confirmedcases reportedcases "
    "positivecases infections incidence detections 検出数 ilitotal fallzahl",
    "local": "国内感染 国内例 国内感染例 市中感染 域内感染 localcases domestic domesticcases "
    "県内感染 locallyacquired autochthonous indigenous",
    "imported": "輸入例 輸入症例 うち輸入例 輸入 海外感染 国外感染 域外感染 importedcases imports "
    "県外感染 import importations",
    "sites": "定点数 定点医療機関数 sentinels sentinelsites",
    "population": "人口",
    "deaths": "死亡者数 死亡 死亡数 死者 死者数 死亡者 death fatalities",
    "hospitalised": "入院者数 入院 入院中 入院者 入院患者 入院患者数 hospitalized inpatients "
    "inhospital",
    "severe": "重症者数 重症 重症者 重症患者数 severecases severepatients serious icu",
    "home": "自宅療養者数 自宅療養 自宅療養者 athome",
    "admissions": "新規入院者数 新規入院 新規入院患者数 admitted hospitaladmissions",
    "beds": "確保病床数 確保病床 病床 病床数 bed hospitalbeds hospitalbed capacity bedcapacity "
    "totalbeds bedstotal",
    "severe_beds": "重症病床数 重症病床 重症用病床数 重症者用病床数 重症確保病床数 icubeds "
    "severebed icubed",
    "unvaccinated_cases": "未接種感染者数 未接種者感染者数 未接種陽性者数 未接種 unvaccinated",
    "one_dose_cases": "1回接種感染者数 1回接種陽性者数 1回接種 partiallyvaccinatedcases",
    "two_dose_cases": "2回接種感染者数 2回接種陽性者数 2回接種 fullyvaccinatedcases",
    "unknown_cases": "接種歴不明感染者数 接種歴不明 unknownstatuscases",
    "one_dose_coverage": "1回接種率 1回目接種率 firstdosecoverage",
    "two_dose_coverage": "2回接種率 2回目接種率 seconddosecoverage",
    "unvaccinated_population": "未接種人口",
    "one_dose_population": "1回接種人口 partiallyvaccinatedpopulation",
    "two_dose_population": "2回接種人口 fullyvaccinatedpopulation",
    "tested": "検査数 検査件数 検査実施数 検体数 スクリーニング検査数 tests screened sequenced",
    "positive": "変異株陽性数 陽性数 陽性 陽性件数 positives variantpositive",
    "mobility": "人流 人出 滞留人口 夜間滞留人口 mobilityindex",
    "transit": "駅の人流 transitstations",
    "temperature": "気温 平均気温 temp meantemperature",
    "inflow": "流入 流入リスク 流入量",
    "per_site": "定点当たり報告数 定点あたり報告数 定点当り報告数 定点当たり 定当 casespersite "
    "casespersentinel",
    "per_100k": "人口10万人当たり 人口10万人あたり 人口10万対 10万人当たり 10万人あたり "
    "人口10万人当たり感染者数 人口10万人あたり感染者数 casesper100k casesper100000 per100000 "
    "rateper100k rateper100000 incidenceper100k incidenceper100000",
}
UNUSED = "ignore"
# No heading means one of these. Three hold the counts of the region, age band or sex that heads
# them. The rest tell rows apart: groups to add up, things counted, and local or imported cases.
OFFERED_ROLES = (
    UNUSED,
    *SYNONYMS,
    "region_counts",
    "age_counts",
    "sex_counts",
    "group",
    "indicator",
    "origin",
)
_ROLES = {fold(word): role for role, words in SYNONYMS.items() for word in (role, *words.split())}
_CUMULATIVE = re.compile(r"cumulative|^cum|cum$|累計|累積")
_NEW = re.compile(r"^(newly|new|daily|weekly)|新規|日別|週別")
_FILLER = re.compile(r"^(numberof|total)")
_RATE = re.compile(
    r"rate|ratio|per(\d|site|cent|capita|million|sentinel)|%|avg|average|mean|smooth"
    r"|率|割合|万人|万対|[当あ]た?り|平均|比$"
)
_START = re.compile(
    r"(week|period|date|期間|集計|週)*の?(start(ing)?|begin(ning)?|from|開始)(of)?(week|date|day|年?月?日)*"
)
_AFFIXES = re.compile(r"^(患者|陽性者|patient)|(names?|名称?)$")
_NO_COUNT = re.compile(
    r"pop(ulation)?$|^pop|copies|concentration|load$|flow|temp(?!e)|temperature|humid|rainfall|weight|height|index|score"
    r"|positivity|denominator|^(lat|long?)(itude)?$|code$|days$"
    r"|^ct(value|値)?$|^bmi$|^rna|totalpatients|providers|hospitali[sz]ations"
    r"|人口|濃度|コピー|体温|湿度|量$|体重|身長|指数|日数|コード"
)
_BRACKETS = re.compile(r"[(\[].*?[)\]]")
_UNITS = re.compile(r"|人|名|件|例|床|回|c|度|n|jst|people|persons?|count|y+m+d+|d+m+y+|m+d+y+")
# These would stay the same thing if the file counted new ones; patients in hospital would not.
_MAY_BE_NEW = (
    "cases",
    "count",
    "doses",
    "deaths",
    "admissions",
    "positive",
    "tested",
    "local",
    "imported",
)


@dataclass(frozen=True)
class Role:
    """`cumulative` is None where the heading does not say."""

    name: str
    cumulative: bool | None = None
    percent: bool = False


def role_of(heading: str) -> Role | None:
    plain = unicodedata.normalize("NFKC", heading[:200])
    folded, bare = fold(plain), fold(_BRACKETS.sub("", plain))
    if folded in _ROLES:
        return Role(_ROLES[folded], False if _NEW.search(folded) else None)
    unit = fold("".join(_BRACKETS.findall(plain)))
    if _UNITS.fullmatch(unit) and bare in _ROLES:
        return Role(_ROLES[bare])
    in_percent = _ROLES.get(folded.replace("%", "").removesuffix("percent"), "")
    if in_percent.endswith("coverage") or in_percent in ("mobility", "transit"):
        return Role(in_percent, percent=in_percent.endswith("coverage"))
    if _START.fullmatch(bare):
        return Role("week_start")
    if (stem := _ROLES.get(_AFFIXES.sub("", folded))) in (
        "region",
        "series",
        "age",
        "sex",
        "person",
        "onset_date",
    ):
        return Role(stem)
    if _RATE.search(folded) or re.search(r"(?<![a-z])per(?![a-z])", plain.lower()):
        return Role("rate")
    return _counted_role(bare if _UNITS.fullmatch(unit) else folded)


def is_no_count(heading: str) -> bool:
    """Whether it names a rate or a measurement, which no choice should offer as cases."""
    role = role_of(heading)
    return bool(_NO_COUNT.search(fold(heading))) or (
        role is not None and role.name in ("rate", "per_site", "per_100k", "tested", "sites")
    )


def _counted_role(folded: str) -> Role | None:
    cumulative = True if _CUMULATIVE.search(folded) else False if _NEW.search(folded) else None
    rest = _NEW.sub("", _FILLER.sub("", _CUMULATIVE.sub("", folded)))
    name = _ROLES.get(rest, "count" if cumulative is not None and not rest else "")
    return Role(name, cumulative) if name in _MAY_BE_NEW else None
