"""French."""

from blockseg.languages.code_pages import WESTERN
from blockseg.languages.elision import Elision
from blockseg.languages.profile import Language

_ELISION = Elision(
    articles=("l", "d"),
    pronouns={
        "c": "est était étaient en",
        "d": "un une abord accord ailleurs autres avoir être eux habitude ici où or",
        "j": "ai avais aurai aurais étais irai irais allais en y achète adore aime aimais aimerais appelle arrête "
        "arrive attends avoue écoute écris entends espère essaie habite ignore imagine oublie utilise",
        "l": "a ai as est un une on ont autre eau heure",
        "m": "a as avait ont est en y aider appelle",
        "n": "a ai as avons avez ont avais avait avaient aura aurais aurait est es êtes étais était étaient en y aime "
        "arrive empêche existe hésitez importe",
        "qu": "à au aucun aux avec elle elles en est il ils on un une",
        "s": "est était étaient il ils en y agit agissait appelle",
        "t": "a ai as es est en y aime inquiète",
    },
    homographs="dune dor deux la lai las lest lune ma mas mont quelle quelles ta tas tes test",
)

FRENCH = Language(respell=_ELISION.restored, elides=True, code_pages=WESTERN)
