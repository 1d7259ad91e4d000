"""Invented rows under headers like those of public data sets, each with the columns that its owner means."""

import datetime
import random
import re
from functools import cache
from typing import NamedTuple


class Table(NamedTuple):
    """`columns` are `title=cell`, where a cell may have the fields of `_fields`, and <3-9> or <x|y> to draw from.

    `meant` lists the source, the target and the time. `rival` is what a warning must name; else there must be none.
    """

    columns: str
    meant: str
    rival: str = ""
    nodes: int = 60

    def text(self, rows=300, seed=0):
        rng = random.Random(seed)
        titles, cells = zip(*(column.strip().split("=") for column in self.columns.split(",")), strict=True)

        def draw(match):
            return (
                rng.choice(match[1].split("|")) if "|" in match[1] else str(rng.randint(*map(int, match[1].split("-"))))
            )

        lines = (",".join(cells).format(**_fields(rng, row, rows, self.nodes)) for row in range(rows))
        return "\n".join([",".join(titles), *(re.sub("<(.*?)>", draw, line) for line in lines)])


class _Node(int):
    """{a} is a node's number, {a.name} its name, and {a[7]} one of seven groups that it is always in."""

    name = property(cache(lambda self: "".join(random.Random(self).choices("abdegiklmnoprstu", k=7)).title()))
    address = property(cache(lambda self: f"0x{random.Random(self).getrandbits(160):040x}"))
    id = property(lambda self: 100_000 + self * 7919 % 100_003)

    __getitem__ = cache(lambda self, groups: random.Random(self * 1000 + groups).randrange(groups))


def _fields(rng, row, rows, nodes):
    """The ends a and b, two others c and d, and the time t, which runs through three years."""
    a, b = map(_Node, rng.sample(range(1, nodes + 1), 2))
    c, d = map(_Node, rng.sample(range(5000, 5040), 2))
    t = datetime.datetime(2019, 1, 13, tzinfo=datetime.UTC) + datetime.timedelta(seconds=row * 90_000_000 // rows)
    later = t + datetime.timedelta(minutes=rng.randint(5, 90))
    return {
        "a": a, "b": b, "c": c, "d": d, "either": rng.choice([a, b]), "mostly_a": a if rng.random() < 0.75 else c,
        "row": row, "block": 7_000_000 + row // 8, "place": row % 8, "hash": f"0x{rng.getrandbits(64):016x}",
        "x": round(rng.random(), 3), "t": t, "date": t.date(), "stamp": f"{t:%Y-%m-%d %H:%M:%S}",
        "later": f"{later:%Y-%m-%d %H:%M:%S}", "unix": int(t.timestamp()), "seconds": row * 20,
    }  # fmt: skip


TABLES = {
    "ethereum transactions": Table(
        "hash={hash}, nonce=<0-400>, block_hash=0xb{block}, block_number={block}, transaction_index={place},"
        "from_address={a.address}, to_address={b.address}, value=<0|0|5000000000000000|1200000000000000000>,"
        "gas=<21000|50000|90000>, gas_price=<1-60>000000000, input=0x, block_timestamp={unix},"
        "max_fee_per_gas=<1-40>000000000, max_priority_fee_per_gas=<1-9>000000000, transaction_type=<0|2>",
        "from_address to_address block_timestamp", nodes=900,
    ),
    "token transfers": Table(
        "block_number={block}, transaction_index={place}, log_index=<0-200>, token_address={c.address},"
        "from_address={a.address}, to_address={b.address}, time_stamp={unix}, value=<1-90000>.{place}",
        "from_address to_address time_stamp", nodes=5000,
    ),
    "etherscan": Table(
        "Txhash={hash}, Blockno={block}, UnixTimestamp={unix}, DateTime={stamp}, From={a.address}, To={b.address},"
        "ContractAddress=, Value_IN(ETH)=<0|0.5>, Value_OUT(ETH)=<0|1.25>, TxnFee(ETH)={x}, Status=",
        "From To DateTime",
    ),
    "art sales": Table(
        "Smart_contract={c.address}, ID_token=<1-9000>, Transaction_hash={hash}, Seller_address={a.address},"
        "Seller_username={a.name}, Buyer_address={b.address}, Buyer_username={b.name}, Price_USD=<1-900>.5,"
        "Datetime_updated={date}, Datetime_updated_seconds={stamp}, Category=<Art|Games>",
        "Seller_address Buyer_address Datetime_updated", nodes=200,
    ),
    "bank transfers": Table(
        "Timestamp={stamp}, From Bank={a[12]}, Account=8{a.name}, To Bank={b[12]}, Account.1=8{b.name},"
        "Amount Received=<1-900>.5, Receiving Currency=<Euro|Yen|Rupee>, Payment Currency=<Euro|Yen|Rupee>,"
        "Is Laundering=<0|0|0|1>",
        "Account Account.1 Timestamp",
    ),
    "mobile money": Table(
        "step={block}, type=<PAYMENT|TRANSFER>, amount=<1-900>.25, nameOrig=C{a.id}, oldbalanceOrg=<0|10.5>,"
        "newbalanceOrig=<0|7.5>, nameDest=C{b.id}, oldbalanceDest=<0|3.5>, newbalanceDest=<0|9.5>, isFraud=<0|1>",
        "nameOrig nameDest step", nodes=20_000,
    ),
    "tennis with players' details": Table(
        "tourney_id={t.year}-{t.month}, tourney_name=Open {t.month}, surface=<Hard|Clay>, draw_size=<32|64>,"
        "tourney_date={t:%Y%m}07, match_num=<1-300>, winner_id={a.id}, winner_seed=<||1|2|3>, winner_name={a.name},"
        "winner_hand=H{a[2]}, winner_ht=1{a[30]:02}, winner_ioc=C{a[25]}, winner_age=2{a[9]}.{place},"
        "loser_id={b.id}, loser_seed=<||1|2|3>, loser_name={b.name}, loser_hand=H{b[2]}, loser_ht=1{b[30]:02},"
        "loser_ioc=C{b[25]}, loser_age=2{b[9]}.{place}, score=6-<0-4> 6-<0-4>, best_of=3, round=<R32|QF|SF|F>,"
        "minutes=<50-200>, w_ace=<0-20>, w_svpt=<40-140>, l_ace=<0-20>, l_svpt=<40-140>, winner_rank={a},"
        "winner_rank_points=<500-900>, loser_rank={b}, loser_rank_points=<500-900>",
        "winner_id loser_id tourney_date",
    ),
    "tennis with odds": Table(
        "ATP={t.month}, Location=City{t.month}, Tournament=Open{t.month}, Date={t:%d/%m/%Y}, Court=<Indoor|Outdoor>,"
        "Round=<1st Round|2nd Round|The Final>, Best of=3, Winner={a.name} A., Loser={b.name} A., WRank=<1-150>,"
        "LRank=<1-150>, W1=<4|6|6|7>, L1=<0-6>, W2=<4|6|6|7>, L2=<0-6>, Wsets=2, Lsets=<0|1>, B365W={x}, B365L={x}",
        "Winner Loser Date",
    ),
    "league with odds": Table(
        "Div=E0, Date={t:%d/%m/%Y}, Time=<15:00|17:30>, HomeTeam={a.name}, AwayTeam={b.name}, FTHG=<0-4>, FTAG=<0-3>,"
        "FTR=<H|D|A>, HTHG=<0-2>, HTAG=<0-2>, HTR=<H|D|A>, Referee={c.name}, HS=<3-25>, AS=<3-25>, B365H={x}",
        "HomeTeam AwayTeam Date+Time", nodes=20,
    ),
    "international matches": Table(
        "date={date}, home_team={a.name}, away_team={b.name}, home_score=<0-4>, away_score=<0-3>,"
        "tournament=<Friendly|Cup>, city=Port {mostly_a}, country={mostly_a.name}, neutral=<TRUE|FALSE>",
        "home_team away_team date",
    ),
    "seasons of all pairs": Table(
        "Season={t.year}, home={a.name}, visitor={b.name}, FT=<0-3>-<0-3>, hgoal=<0-3>, vgoal=<0-3>, tier=1,"
        "totgoal=<0-6>, result=<H|A|D>",
        "home visitor Season", nodes=8,
    ),
    "matches by id": Table(
        "id={row}, country_id={a[4]}, league_id={a[4]}, season={t.year}/20{t:%y}, stage=<1-38>, date={stamp},"
        "match_api_id=4{row:05}, home_team_api_id={a.id}, away_team_api_id={b.id}, home_team_goal=<0-4>,"
        "away_team_goal=<0-4>",
        "home_team_api_id away_team_api_id date",
    ),
    "college basketball": Table(
        "Season={t.year}, DayNum=<0-132>, WTeamID=11{a:02}, WScore=<60-99>, LTeamID=11{b:02}, LScore=<40-80>,"
        "WLoc=<H|A|N>, NumOT=<0|0|1>",
        "WTeamID LTeamID Season",
    ),
    "weeks of seasons": Table(
        "season={t.year}, week=<1-17>, team1={a.name}, team2={b.name}, elo1_pre=15{a}.5, elo2_pre=15{b}.5,"
        "score1=<0-40>, score2=<0-40>",
        "team1 team2 season", nodes=32,
    ),
    "cricket": Table(
        "id={row}, season={t.year}, city=Port <1-9>, date={date}, team1={a.name}, team2={b.name},"
        "toss_winner={either.name}, winner={either.name}, win_by_runs=<0|0|12|40>, umpire1={c.name}, umpire2={d.name}",
        "team1 team2 date", "umpire1", nodes=12,
    ),
    "chess": Table(
        "id={hash}, rated=<TRUE|FALSE>, created_at={unix}000, turns=<5-120>, winner=<white|black|draw>,"
        "white_id={a.name}, white_rating=<1200-1900>, black_id={b.name}, black_rating=<1200-1900>,"
        "opening_eco=C<10-60>",
        "white_id black_id created_at", nodes=400,
    ),
    "households": Table(
        "h1=H{a[5]}, m1={a}, h2=H{b[5]}, m2={b}, age1={a[6]}, age2={b[6]}, g1=G{a[2]}, g2=G{b[2]},"
        "duration=<20|40|60>, day=<1-3>, hour=<6-20>",
        "m1 m2 day", "'hour'",
    ),
    "members numbered within households": Table(
        "h1=H{c[5]}, m1={a}, h2=H{c[5]}, m2={b}, age1=<0-4>, age2=<0-4>, g1=<M|F>, g2=<M|F>, day=<1-3>",
        "m1 m2 day", "numbered within each 'h1'", nodes=15,
    ),
    "contacts with ages": Table(
        "t={seconds}, age1={a[45]}, age2={b[45]}, sex1=S{a[2]}, sex2=S{b[2]}, p1={a}, p2={b}", "p1 p2 t"
    ),
    "village contacts": Table(
        "={row}, contact_time={seconds}, day={t.day}, id1={a}, id2={b}", "id1 id2 contact_time"
    ),
    "day of the month and a Unix time": Table("day={t.day}, sent_time={unix}, id1={a}, id2={b}", "id1 id2 sent_time"),
    "rounds and a Unix time": Table("round=<1-38>, kickoff={unix}, home={a.name}, away={b.name}", "home away kickoff"),
    "clubs by number": Table(
        "match={row}, hg=<0-4>, ag=<0-4>, home={a}, away={b}, year={t.year}", "home away year", nodes=20
    ),
    "transfers with leagues": Table(
        "Name=Player {row}, Position=<Keeper|Winger>, Age=<17-35>, Team_from={a.name}, League_from=L{a[6]},"
        "Team_to={b.name}, League_to=L{b[6]}, Season={t.year}-20{t:%y}, Market_value=<NA|500000>,"
        "Transfer_fee=<1-90>00000",
        "Team_from Team_to Season", nodes=150,
    ),
    "transfers of one league": Table(
        "club_name={a[20]} FC, player_name=Player <1-250>, age=<17-35>, position=<Keeper|Winger>,"
        "club_involved_name={b} FC, fee=<Loan|Free|?>, transfer_movement=<in|out>, transfer_period=<Summer|Winter>,"
        "fee_cleaned=<NA|0|1.5>, league_name=First, year={t.year}, season={t.year}/20{t:%y}",
        "club_name club_involved_name season", nodes=200,
    ),
    "transfers with birthdays": Table(
        "player_id={c.id}, transfer_date={date}, date_of_birth=199{c[9]}-01-1{c[8]}, from_club_id={a.id},"
        "to_club_id={b.id}, from_club_name={a.name}, to_club_name={b.name}, transfer_fee=<0|0|50000>",
        "from_club_id to_club_id transfer_date", "date_of_birth",
    ),
    "gravity": Table(
        "year={t.year}, country_id_o={a.name}, country_id_d={b.name}, iso3num_o={a}, iso3num_d={b}, dist=<90-9000>,"
        "contig=<0|0|1>, pop_o={a.id}.5, pop_d={b.id}.5, gatt_o={a[2]}, gatt_d={b[2]}, tradeflow=<0|12.5|90.1>",
        "country_id_o country_id_d year",
    ),
    "dyadic trade": Table(
        "ccode1={a}, ccode2={b}, year={t.year}, importer1={a.name}, importer2={b.name}, flow1={x}, flow2={x},"
        "source1=<1-4>, source2=<1-4>",
        "ccode1 ccode2 year",
    ),
    "trade by product": Table("t={t.year}, i={a}, j={b}, k=<10100-10400>, v={x}, q={x}", "i j t"),
    "food trade": Table(
        "Reporter Country Code={a}, Reporter Countries={a.name}, Partner Country Code={b}, Partner Countries={b.name},"
        "Item Code={c}, Item={c.name}, Element Code=<5610|5910>, Year Code={t.year}, Year={t.year}, Value=<0-900>",
        "Reporter_Country_Code Partner_Country_Code Year",
    ),
    "refugees": Table(
        "Year={t.year}, Country of origin={a.name}, Country of origin (ISO)=I{a}, Country of asylum={b.name},"
        "Country of asylum (ISO)=I{b}, Refugees=<0-900>, Asylum-seekers=<0|0|15>",
        "Country_of_origin Country_of_asylum Year",
    ),
    "migration within regions": Table(
        "region_orig=R{a[8]}, region_dest=R{b[8]}, country_orig={a.name}, country_dest={b.name}, year0={t.year},"
        "flow=<1-900>",
        "country_orig country_dest year0",
    ),
    "flights": Table(
        "YEAR={t.year}, MONTH={t.month}, DAY={t.day}, DAY_OF_WEEK=<1-7>, AIRLINE=<AA|DL|UA>, FLIGHT_NUMBER=<1-900>,"
        "TAIL_NUMBER=N{c}, ORIGIN_AIRPORT={a.name}, DESTINATION_AIRPORT={b.name}, SCHEDULED_DEPARTURE=<500-2300>,"
        "DEPARTURE_TIME=<500-2300>, DEPARTURE_DELAY=<0-40>, AIR_TIME=<30-300>, ARRIVAL_TIME=<500-2300>,"
        "CANCELLED=<0|1>",
        "ORIGIN_AIRPORT DESTINATION_AIRPORT YEAR+MONTH+DAY",
    ),
    "on-time flights": Table(
        "Year={t.year}, Month={t.month}, DayofMonth={t.day}, FlightDate={date}, OriginAirportID={a.id},"
        "Origin={a.name}, OriginState=S{a[20]}, DestAirportID={b.id}, Dest={b.name}, DestState=S{b[20]},"
        "CRSDepTime=<500-2300>, DepTime=<500-2300>",
        "Origin Dest FlightDate",
    ),
    "routes": Table(
        "airline=A{c}, airline ID={c}, source airport={a.name}, source airport id={a}, destination airport={b.name},"
        "destination airport id={b}, codeshare=<|Y>, stops=0, equipment=<320|738|CR2>",
        "source_airport destination_airport",
    ),
    "bicycles": Table(
        "ride_id={hash}, rideable_type=<classic|electric>, started_at={stamp}, ended_at={later},"
        "start_station_name={a.name} St, start_station_id={a.id}, end_station_name={b.name} St, end_station_id={b.id},"
        "start_lat=41.{a}, end_lat=41.{b}, member_casual=<member|casual>",
        "start_station_name end_station_name started_at",
    ),
    "taxis": Table(
        "VendorID=<1|2>, tpep_pickup_datetime={stamp}, tpep_dropoff_datetime={later}, passenger_count=<1-4>,"
        "trip_distance={x}, RatecodeID=<1|1|2>, PULocationID={a}, DOLocationID={b}, payment_type=<1|2>,"
        "tip_amount=<0|2.5>",
        "PULocationID DOLocationID tpep_pickup_datetime",
    ),
    "e-mail log": Table(
        "message_id={hash}, sent={stamp}, subject=About {c.name}, sender_domain=d{a[4]}.org,"
        "recipient_domain=d{b[4]}.org, sender_address={a.name}@d{a[4]}.org, recipient_address={b.name}@d{b[4]}.org,"
        "total_bytes=<900-9000>",
        "sender_address recipient_address sent",
    ),
    "network flows": Table(
        "ts={unix}.5, uid={hash}, id.orig_h=10.0.{a[3]}.{a}, id.orig_p=<1024-60000>, id.resp_h=10.0.{b[3]}.{b},"
        "id.resp_p=<80|443|53>, proto=<tcp|udp>, orig_bytes=<0-900>, resp_bytes=<0-900>",
        "id.orig_h id.resp_h ts",
    ),
    "replies": Table(
        "tweet_id=9{row:017}, created_at={stamp}, text=Hello {row}, user_screen_name={a.name},"
        "in_reply_to_screen_name={b.name}, retweet_count=<0-9>, favorite_count=<0-9>, lang=<en|es>",
        "user_screen_name in_reply_to_screen_name created_at",
    ),
    "political events": Table(
        "Event ID={row}, Event Date={date}, Source Name={a.name}, Source Country=C{a[9]}, Event Text=<Consult|Accuse>,"
        "Intensity=<0|1|-2>, Target Name={b.name}, Target Country=C{b[9]}, Country=C{a[9]}",
        "Source_Name Target_Name Event_Date",
    ),
    "animal fights": Table(
        "obs={row}, date={date}, observer=<JK|MM>, group=<east|west>, aggressor={a.name}, victim={b.name},"
        "behaviour=<bite|chase>",
        "aggressor victim date", nodes=25,
    ),
    "ratings": Table(
        "userId={a}, movieId=<1-300>, rating=<1-5>, timestamp={unix}, helpful=<0-5>", "userId movieId timestamp"
    ),
    "purchases": Table(
        "customer={a.name}, product={c.name}, min_size=<1-9>, max_size=<1-9>, year={t.year}", "customer product year"
    ),
    "nothing in common": Table(
        "invoice=I{row}, shop={c.name}, brand={a.name}, colour=<red|blue>, price={x}, date={date}",
        "shop brand date", "invoice",
    ),
    "a key, then ends that share nothing": Table(
        "grant_id={row}, year={t.year}, giver={a.name}, giver_iso=G{a}, taker={c.name}, taker_iso=T{c}, usd={x}",
        "giver taker year", "grant_id",
    ),
    "riders before stations": Table(
        "genero=<M|F>, edad=<18-70>, bici={c}, estacion_retiro={a}, fecha={date}, estacion_arribo={b}, km={x}",
        "estacion_retiro estacion_arribo fecha",
    ),
    "the end before the start": Table(
        "Rental Id={row}, Duration=<60-3000>, EndStation Id={b}, Day={date}, StartStation Id={a}, Bike Id={c}",
        "StartStation_Id EndStation_Id Day",
    ),
    "a year of birth": Table(
        "starttime={stamp}, from={a.name}, to={b.name}, birth year=<1950-2002>", "from to starttime"
    ),
    "ids far apart": Table(
        "case_id={b}, sex=S{b[2]}, age=2{b[9]}, province=P{b[7]}, job=J{b[5]}, infected_by={a}, date={date}",
        "case_id infected_by date",
    ),
    "no pairs at all": Table(
        "station={a.name}, sensor={c.name}, wind={x}, rain={x}, sun={x}, snow={x}", "station sensor", "nothing shows"
    ),
}  # fmt: skip
