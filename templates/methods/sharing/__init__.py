"""How a stock is shared: the sharing keys, their blend, whole quotas, and the parties' proposals.

Each sharing key (attachment, survey, catch, sliding scale, current) gives shares from one kind of evidence.
The *basis* is their weighted mean under common assumptions, and a *proposal* replaces some of those assumptions. Every
equation is worked once for each *case*: the basis, each proposal, and each topic of a proposal alone.

`inputs.py` declares every key of the TOML file, under the key's own name and with its cell. Search `model/` for the
same name to find its equation:

    tac, set_asides, quota_unit                       model/tonnes.py      whole quotas, by largest remainder
    index, stage, ages, zone_weights(_file)           model/attachment.py  Hamre's calculation
    survey_file, survey_period, survey_age_weights    model/survey.py
    catch_file, catch_period, catch_year_weights      model/catch.py
    averaging                                         model/years.py       what those two have in common
    [sliding_scale]                                   model/scale.py
    parties_file, shared_out, current_shares          model/keys.py        from amounts to shares, for each key
    weights, [phase_in]                               model/blend.py       the weighted mean of the keys
    [[proposal]]                                      model/cases.py, and model/negotiation.py for the claims

`layout/` puts the tables on sheets. `reading/` has no equation: it turns the user's files into cells, and back.
`crosscheck.py` hands the inputs to the reference, evaluator/reference/negotiation.py, which works the whole negotiation
again in numpy. It takes each sharing key's arithmetic from sharing.py beside it, and the attachment from zonal.py.
"""
