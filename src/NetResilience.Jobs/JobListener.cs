using NetResilience.Analyses.Work;
using NetResilience.Networks;

namespace NetResilience.Jobs;

/// <summary>
/// A front end's side of a run: it hears the news, and spells fields. This class ignores the news. Its methods are
/// called from any thread.
/// </summary>
public class JobListener
{
    /// <summary>How the user writes a field, such as <c>--gap</c> on a command line.</summary>
    public virtual string Spell(string field) => new FieldName(field).ToString();

    public virtual void OnNote(string text) { }

    public virtual void OnWarning(string text) { }

    public virtual void OnProgress(StageProgress progress) { }

    /// <summary>No more progress follows, whether the work has finished or not.</summary>
    public virtual void OnProgressEnd() { }

    /// <summary>A job was interrupted or lost its cluster, and can be resumed from its folder.</summary>
    public virtual void OnStopped(string folder) { }

    internal string[] SpellAll(IReadOnlyList<FieldText> texts)
    {
        string[] spelt = new string[texts.Count];
        for (int index = 0; index < spelt.Length; index++)
            spelt[index] = texts[index].Spell(Spell);
        return spelt;
    }

    internal void WarnOf(IReadOnlyList<FieldText> warnings) => Array.ForEach(SpellAll(warnings), OnWarning);
}
