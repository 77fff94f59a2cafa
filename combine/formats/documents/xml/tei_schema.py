"""Where TEI allows `<choice><orig>`, by the content models of `tei_all` in P5 4.9.0."""

# ruff: noqa: SIM905 (as lists, these would take a line for each name)

HOLDS_CHOICE = frozenset(
    """
    ab abbr accMat acquisition activity actor add addName additions addrLine affiliation age author authority bibl
    biblScope birth bloc byline camera caption case castItem catDesc catchwords cell change channel citedRange cl
    classCode closer collation collection colloc colophon condition constitution corr country creation custEvent damage
    date dateline death decoNote def del derivation desc dictScrap distinct distributor district docAuthor docDate
    docEdition docImprint domain edition editor education eg email emph entryFree etym eventName expan explicit extent
    fDescr factuality faith figDesc filiation finalRubric floruit foliation foreign forename form fsDescr funder fw gen
    genName gender geoDecl geogFeat geogName gloss gram gramGrp handNote head headItem headLabel heraldry hi hyph iType
    imprimatur incipit institution interaction item l label lang langKnown language layout lbl lem licence line locale
    material measure meeting mentioned metSym metamark mod mood musicNotation name nameLink nationality note num number
    objectName objectType occupation offset opener orgName orig origDate origPlace origin orth p pc per persName
    persPronouns phr placeName pos post preparedness principal pron provenance pubPlace publisher purpose q quote rb rdg
    re ref reg region rendition repository residence resp restore retrace rhyme role roleDesc roleName rs rt rubric s
    said salute scriptNote secFol secl seg sense settlement sex sic signatures signed soCalled socecStatus sound source
    span speaker sponsor stage stamp street stress subc summary supplied support surname surplus surrogates syll
    tagUsage tech term textLang time title titlePart tns trailer typeNote u unclear unit usg valDesc view w watermark
    wit witDetail witness writing xr zone
    """.split()
)
"""The elements that may hold both text and a `choice`."""

NOT_IN_ORIG = frozenset(
    """
    ab actor annotationBlock argument author availability biblScope byline case citedRange closer colloc dateline
    decoNote def dictScrap distributor div docAuthor docDate docEdition docImprint docTitle eTree edition editor entry
    epigraph epilogue etym explicit extent forest form funder gen gram gramGrp graph head hom hyph iType imprimatur
    incipit lacunaEnd lacunaStart lbl line listChange listForest meeting mood msIdentifier number object
    objectIdentifier opener orth p path per performance pos postscript principal prologue pron pubPlace publisher re
    relatedItem respStmt role roleDesc salute sense series set signed sp spGrp sponsor stress subc superEntry surface
    syll textDesc textLang titlePage titlePart tns trailer tree u usg wit witEnd witStart xr zone
    """.split()
)
"""The elements that one of `HOLDS_CHOICE` may hold, but `orig` may not."""
