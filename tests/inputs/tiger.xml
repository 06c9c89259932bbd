<?xml version="1.0" encoding="ISO-8859-1"?>
<!DOCTYPE corpus SYSTEM "tiger.dtd">
<corpus id="c"><head><meta><name>Briefe &amp; mehr</name></meta></head><body><subcorpus name="a">
<!-- first -->
<s id="s1" page="3"><graph root="n1"><terminals>
<t id="t1" word="Bär" pos="NN" case="Nom"/><t id="t2" word="!" pos="$."/>
</terminals><nonterminals>
<nt id="n1" cat="NP"><edge label="NK" idref="t1"/></nt>
</nonterminals></graph></s>
</subcorpus></body></corpus>
