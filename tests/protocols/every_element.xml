<entita xmlns="http://www.interpi.cz">
  <trida>korporace</trida>
  <podtrida>spolky, společenské organizace</podtrida>
  <identifikace>
    <identifikator typ="INTERPI">n000007000</identifikator>
    <identifikator typ="INTERPI alternativní">n000006999</identifikator>
    <identifikator_jiny typ="muzejní autority">
      <identifikator_cislo>m1</identifikator_cislo><kooperujici_system>Muzeum</kooperujici_system><druh_zaznamu>autorita</druh_zaznamu>
    </identifikator_jiny>
    <identifikator_jiny typ="systémové číslo"><identifikator_cislo>Q1</identifikator_cislo><kooperujici_system>Wikidata</kooperujici_system></identifikator_jiny>
  </identifikace>
  <zaznam>
    <stav>dokončený návrh</stav>
    <jazyk>ger</jazyk>
    <historie_zaznamu><souvisejici_entita role="zpracovatel">Zpracovatel</souvisejici_entita><datace>2020-01-01</datace></historie_zaznamu>
    <souhlas><forma_poskytnuti>dopis</forma_poskytnuti><datace>2019-05-06</datace></souhlas>
    <poznamka typ="veřejná poznámka">Veřejná.</poznamka>
  </zaznam>
  <preferovane_oznaceni typ="jméno úřední">
    <pravidla>ZP</pravidla><pravidla>INTERPI</pravidla>
    <hlavni_cast typ="příme pořadí">Čtenářský spolek</hlavni_cast>
    <vedlejsi_cast typ="číselné označení">2. odbor</vedlejsi_cast>
    <doplnek typ="geografický doplněk">Lhota</doplnek>
    <datace>1880-1950</datace><jazyk>cze</jazyk><poznamka>K označení.</poznamka><cislo_zdroje>3</cislo_zdroje>
  </preferovane_oznaceni>
  <variantni_oznaceni><pravidla>RDA</pravidla><hlavni_cast>Leseverein</hlavni_cast></variantni_oznaceni>
  <udalost typ="historické mílníky">
    <datace typ="začátek"><text_datace>jaro 1900</text_datace><datum_od>1900-03</datum_od><datum_do>1900-06-20</datum_do><poznamka>K dataci.</poznamka></datace>
    <datace typ="konec"><text_datace>později</text_datace></datace>
    <poznamka>K události.</poznamka><cislo_zdroje>3</cislo_zdroje>
  </udalost>
  <pocatek_existence typ="zřízení, založení">
    <souvisejici_entita role="místo">
      <identifikator typ="národní autority">ge1</identifikator><trida>geografický objekt</trida>
      <preferovane_oznaceni><pravidla>AACR2</pravidla><hlavni_cast>Lhota</hlavni_cast><doplnek typ="geografický doplněk">Česko</doplnek></preferovane_oznaceni>
    </souvisejici_entita>
  </pocatek_existence>
  <konec_existence typ="rozpuštění"/>
  <zmena typ="přesun na jiné místo"/>
  <popis typ="historie">
    <souvisejici_entita role="autor">
      <identifikator typ="muzejní autority">m2</identifikator>
      <preferovane_oznaceni><pravidla>INTERPI</pravidla><hlavni_cast typ="příjmení">Kronikář</hlavni_cast><vedlejsi_cast>Jan</vedlejsi_cast></preferovane_oznaceni>
    </souvisejici_entita>
    <text_popisu>Dějiny &amp; současnost.</text_popisu><cislo_zdroje>3</cislo_zdroje>
  </popis>
  <souradnice typ="lineární útvar">
    <pouzity_system>S-JTSK</pouzity_system><udaje_souradnic>1 2</udaje_souradnic><udaje_souradnic>3 4</udaje_souradnic><poznamka>K souřadnicím.</poznamka>
  </souradnice>
  <titul typ="tituly před jménem">c. k.</titul>
  <kodovane_udaje typ="MDT"><kod>061</kod><datace>1990</datace><poznámka>Ke kódu.</poznámka></kodovane_udaje>
  <souvisejici_entita role="nadžízená korporace">
    <identifikator typ="INTERPI">n000006000</identifikator><trida>korporace</trida>
    <preferovane_oznaceni><pravidla>ZP</pravidla><hlavni_cast>Ústředí</hlavni_cast></preferovane_oznaceni>
    <poznamka>Ke vztahu.</poznamka>
  </souvisejici_entita>
  <hierarchicka_struktura typ="10">
    <souvisejici_entita><identifikator typ="národní autority">ge2</identifikator><preferovane_oznaceni><pravidla>ZP</pravidla><hlavni_cast>Náves</hlavni_cast></preferovane_oznaceni></souvisejici_entita>
    <poznamka>K úrovni.</poznamka>
  </hierarchicka_struktura>
  <zarazeni typ="obor působnosti">
    <souvisejici_entita><identifikator typ="národní autority">ph1</identifikator><preferovane_oznaceni><pravidla>PSH</pravidla><hlavni_cast>četba</hlavni_cast></preferovane_oznaceni></souvisejici_entita>
    <text_zarazeni>hlavně</text_zarazeni><datace>1900</datace>
  </zarazeni>
  <zarazeni typ="charakteristika"><text_zarazeni>vlastenecký</text_zarazeni></zarazeni>
  <vyobrazeni typ="vlajka">
    <popis>Prapor</popis><historie>Vyšit doma.</historie><URL>https://example.org/prapor.jpg</URL><datace>1890</datace><poznámka>K obrázku.</poznámka>
  </vyobrazeni>
  <zdroj_informaci><cislo_zdroje>3</cislo_zdroje><standardizovany_popis>Kronika obce</standardizovany_popis></zdroj_informaci>
</entita>
