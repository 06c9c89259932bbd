"""The feature templates of the labeller that reads dependencies. `spans.py` defines fields and columns."""

from hetconv.learn.features import split_templates

#: A few cheap features, enough to see that most candidates are no phrase.
FILTER = split_templates("""
    tops leaks top_marks leaked_marks; length is_sentence; head.tag open_left open_right; top_tags leaks
    first.tag; last.tag; first-1.tag; last+1.tag; head.relation open_left open_right; last_top.relation
    out_left.tag head.tag_start; out_right.tag head.tag_start; out_left.relation; out_right.relation
    in_left.tag; in_right.tag; in_left.relation; in_right.relation; leak.relation leak.tag_start
    parent.tag side tops
""")

LABEL = split_templates("""
    # the shape of the span in the dependency tree
    length; is_sentence; tops leaks; top_marks leaked_marks; top_tags; tops leaks open_left open_right
    last_top.tag; last_top.relation; leak.tag; leak.relation; leak.word; leak_head.tag; leak_head.relation
    # its edges
    first.word; first.tag; first.suffix; first.shape; first.relation; first+1.tag
    last.word; last.tag; last.suffix; last.shape; last.relation; last-1.tag
    first-1.word; first-1.tag; first-1.relation; first-1.head_side; first-2.tag
    last+1.word; last+1.tag; last+1.relation; last+1.head_side; last+2.tag
    first-1.tag first.tag; last.tag last+1.tag; first.tag last.tag length; first-1.tag last+1.tag
    before_piece.tag; before_piece.relation; after_piece.tag; after_piece.relation
    # its head, and what that hangs on
    head.word; head.tag; head.tag_start; head.tag_end; head.suffix; head.shape; head.relation
    head.tag open_left open_right; head.relation open_left open_right; head.word open_left open_right
    parent.word; parent.tag; parent.relation; parent.opener; grand.tag; parent.tag_start head.tag_start side
    head_previous.tag; head_previous.relation; head_next.tag; head_next.relation
    # the head's dependents inside
    in_left.word; in_left.tag; in_left.relation; in_left2.tag; in_left2.relation
    in_right.word; in_right.tag; in_right.relation; in_right2.tag; in_right2.relation; in_right.opener
    near_left.tag; near_left.relation; near_right.tag; near_right.relation
    left_tags; right_tags; left_relations; right_relations
    in_left.tag in_left.branches; in_right.tag in_right.branches; near_right.tag near_right.branches
    near_left.tag near_left.branches; in_left.opener_tag; in_right.opener_tag; in_right.next_dependent_tag
    inside*.tag; inside*.relation
    # and outside
    out_left.word; out_left.tag; out_left.relation; out_left2.tag; out_left2.relation; out_left.opener_tag
    out_right.word; out_right.tag; out_right.relation; out_right2.tag; out_right2.relation
    out_right.opener; out_right.opener_tag; out_right.closer_tag
    out_left.tag out_left.branches; out_right.tag out_right.branches; out_right.next_dependent_tag
    outside*.tag; outside*.relation
    # a phrase ends between two dependents
    head.tag_start out_left.tag in_left.tag; head.tag_start in_right.tag out_right.tag
    out_left.relation in_left.relation; in_right.relation out_right.relation
    out_left.relation out_right.relation; head.tag_start out_left.tag_start out_right.tag_start
""")

#: Function tags are chosen once the tree is known, so these see the phrases around as well.
FUNCTION = split_templates("""
    category; above; before; after; first_child; last_child; rule; category above; category before after
    above_rule; above2; length; is_sentence
    head.word; head.tag; head.suffix; head.relation; head.relation category; head.word category
    parent.word; parent.tag side; parent.relation; parent.word category; parent.word first.word
    first.word; first.tag; first.word category; last.word; last.tag; last.shape; last.suffix
    first-1.word; first-1.tag; last+1.word; last+1.tag
    in_left.word; in_left.relation; in_right.word; in_right.tag
    near_right.word; near_right.shape; near_left.word
    out_left.relation; out_left.word; out_right.relation; open_left open_right
    head_previous.relation; head_previous.word; head_next.relation; inside*.relation
    inside*.word; first.word near_right.word; first.word last.tag; head.tag category
    # some tags, such as those for direct speech, depend on the whole sentence
    root.tag; root.word; root.opener; opening.word; opening+1.word; closing.word
""")

#: The same, with the words and relations of the nodes around. `function_tagger.py` defines the fields.
FUNCTION_IN_CONTEXT = FUNCTION + split_templates("""
    # what follows the first child, such as a preposition's object, whichever of the two heads the other
    second.head_word; second.head_suffix; second.head_tag; second.rule; second.word first.word
    first.word second.head_word; first.word second.head_tag; second_head.shape; second_head.prefix
    first.word second_head.shape; second_start.word; last.word category; head.word above
    # the governor, by its stem
    parent.prefix first.word; parent.prefix; parent.prefix category; head.prefix; head.suffix2
    head.tag_end category; eldest.word first.word; eldest.word category; eldest.prefix first.word
    eldest.tag category before; head.relation above category; head.relation head.tag
    # sisters, children and ancestors
    first.word above; first.word before; first.word above before; first.word after; place category above
    previous.head_word; previous.head_relation; previous.word; next.head_relation; next.word
    previous2.category; next2.category; up.head_relation category; up.word; up3.category; uncle.category
    uncle.word; children*.head_tag; children*.head_relation; sisters*.head_relation category
    sisters*.category category; sample*.word
""")
