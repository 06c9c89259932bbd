<alpino_ds version="1.6">
  <metadata><meta name="by" value="Ada"/></metadata>
  <node begin="0" cat="top" end="3" id="0" rel="top">
    <node begin="0" cat="smain" end="3" id="1" rel="--">
      <node begin="0" end="1" id="2" index="1" lemma="het" postag="VNW(pers)" pt="vnw" rel="su" word="Het"/>
      <node begin="0" cat="inf" end="3" id="3" rel="vc">
        <node begin="0" end="1" id="4" index="1" rel="su"/>
        <node begin="2" end="3" id="5" lemma="regenen" pt="ww" rel="hd" word="regenen" wvorm="inf"/>
      </node>
      <node begin="1" end="2" id="6" lemma="gaan" pt="ww" rel="hd" word="gaat"/>
    </node>
  </node>
  <sentence sentid="a-1">Het gaat regenen</sentence>
  <comments>
    <comment>zeker?</comment>
  </comments>
</alpino_ds>
