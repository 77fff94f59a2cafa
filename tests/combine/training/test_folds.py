"""What a fold may know of the text that it holds back."""

import numpy as np

from blockseg.languages import profile
from blockseg.lexicon import LISTED, Entry, Lexicon
from blockseg.system import Pair
from blockseg.tables import Tables
from combine.context.models import NEURAL_FILES, derive_context_tables, open_context_models
from combine.model.layout import TABLES
from combine.model.opened import Model
from combine.rank.learned.features import word_schema
from combine.rank.learned.filter import SiteFinder
from combine.rank.learned.forest import bind, pack
from combine.text.corpus import Corpus, Labelled
from combine.text.examples import Examples
from combine.text.policy import EditPolicy, Filter
from combine.training.borrowing import borrowed_forest, copy_files
from combine.training.config import configure
from combine.training.folds import CrossValidation
from combine.training.vocabulary import with_pairs

WORDS = ["we", "saw", "a", "cat", "dog", "horse", "goat", "hen", "fox", "cow"]
ODD = "hrzq"


def held_back_features(answer, folder):
    """Those of the sentence with the odd token, in the fold that holds it back."""
    language, tables = profile("nl"), Tables(folder / TABLES)
    sentences = [[Labelled(word, (word,)) for word in ("we", "saw", "a", last)] for last in WORDS[3:]]
    sentences.append([*sentences[0][:3], Labelled(ODD, (answer,))])
    examples = Examples.of([Corpus("toy", sentences, has_breaks=True)], language)
    examples.hints = [Pair(ODD, "horse")]
    general = {word: Entry(word, -5.0, LISTED) for word in WORDS}
    lexicon = Lexicon.build("nl", with_pairs(general, examples, language), tables / "lexicon")
    copy_files(Model("nl"), folder, lambda name: name.startswith(NEURAL_FILES))
    derive_context_tables(folder, lexicon, tables)
    validation = CrossValidation(
        examples, configure(["gestalt"], {}, None), general, lexicon, folder, folder / "scratch"
    )
    forest = bind(pack(borrowed_forest("words", None)), word_schema())
    policy = EditPolicy(filter=Filter(draft=None))
    for fold in validation.folds(policy, open_context_models(folder, lexicon, tables), []):
        for example in fold.held_back.sentences:
            if example.sentence.tokens[3].folded == ODD:
                finder = SiteFinder(fold.resources, lambda _: forest)
                survey = finder.survey([example.sentence])
                return finder.second_stage.features(survey, list(range(len(survey))))
    raise AssertionError("no fold holds it back")


def test_no_feature_shows_whether_a_held_back_token_stays(tmp_path):
    kept, changed = (held_back_features(answer, tmp_path / answer) for answer in (ODD, "horse"))
    assert len(kept) >= 2
    np.testing.assert_array_equal(kept, changed)
