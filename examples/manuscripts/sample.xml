<?xml version="1.0" encoding="UTF-8"?>
<!-- Three invented manuscripts. -->
<h1:DocumentSet xmlns:h1="http://www.startext.de/HiDA/DefService/XMLSchema">
  <h1:Document DocKey="obj 1001">
    <h1:Block Type="obj">
      <h1:Field Type="5000" Value="1001"/>
      <h1:Field Type="bezsoz" Value="Vorbesitz">
        <h1:Field Type="4650" Value="Alte Nr. 7"/>
      </h1:Field>
      <h1:Field Type="bezsoz" Value="Verwaltung">
        <h1:Field Type="4650" Value="Ms 12"/>
      </h1:Field>
      <h1:Field Type="5260" Value="Perg."/>
      <h1:Field Type="5260norm" Value="Pergament"/>
      <h1:Field Type="5360norm" Value="31,5 × 22">
        <h1:Field Type="5361norm" Value="31,5"/>
        <h1:Field Type="5362norm" Value="22"/>
        <h1:Field Type="5364norm" Value="real"/>
      </h1:Field>
      <h1:Field Type="5382norm" Value="ERRECHNET: Folio"/>
      <h1:Field Type="5706rech" Value="148"/>
      <h1:Field Type="5704" Value="Textualis"/>
      <h1:Field Type="5710norm" Value="lateinisch"/>
      <h1:Block Type="t2">
        <h1:Field Type="5260norm" Value="Leder"/>
      </h1:Block>
    </h1:Block>
  </h1:Document>
  <h1:Document DocKey="obj 1002">
    <h1:Block Type="obj">
      <h1:Field Type="5000" Value="1002"/>
      <h1:Field Type="bezsoz" Value="Verwaltung">
        <h1:Field Type="4650" Value="Ms 40–41"/>
      </h1:Field>
      <h1:Field Type="5260" Value="Papier &amp; Pergament"/>
      <h1:Field Type="5260" Value="Papier"/>
      <h1:Field Type="5360norm" Value="21 × 14,5">
        <h1:Field Type="5361norm" Value="21"/>
        <h1:Field Type="5362norm" Value="14,5"/>
      </h1:Field>
      <h1:Field Type="5360norm" Value="etwa 19 hoch">
        <h1:Field Type="5361norm" Value="19"/>
        <h1:Field Type="5364norm" Value="erschlossen"/>
      </h1:Field>
      <h1:Field Type="5382" Value="Quart"/>
      <h1:Field Type="5706rech" Value="96"/>
      <h1:Field Type="5704" Value="Bastarda"/>
      <h1:Field Type="5710" Value="deutsch &amp; französisch"/>
    </h1:Block>
  </h1:Document>
  <h1:Document DocKey="obj 1003">
    <h1:Block Type="obj">
      <h1:Field Type="5000" Value="1003"/>
      <h1:Field Type="5360norm" Value="unterschiedliche Größen"/>
    </h1:Block>
  </h1:Document>
</h1:DocumentSet>
