using NetResilience.Networks;

namespace NetResilience.Jobs.Fields;

/// <summary>The checked values of the fields that a user gave.</summary>
public class FieldValues
{
    private readonly Dictionary<string, FieldValue> _given = [];

    /// <param name="directory">The folder that relative paths start from; null for the current one.</param>
    internal FieldValues(IEnumerable<FieldValue> values, string? directory)
    {
        Directory = directory;
        foreach (FieldValue value in values)
            _given.Add(value.Field.Name, value);
    }

    internal string? Directory { get; }

    internal IEnumerable<FieldValue> Given => _given.Values;

    public bool Has(JobField field) => _given.ContainsKey(field.Name);

    /// <summary>Null, or false for a flag, if the field is not given.</summary>
    public T Get<T>(JobField<T> field)
    {
        if (!_given.TryGetValue(field.Name, out FieldValue? given))
            return default!;
        return (T)(field.Kind == FieldKind.File ? PathOf(given.Given.Text) : given.Value)!;
    }

    /// <summary>An option that cannot apply is refused, not ignored.</summary>
    /// <param name="reason">Completes "cannot apply", and names other fields in backticks.</param>
    /// <exception cref="InputException">The field is given.</exception>
    public void Refuse(JobField field, string reason)
    {
        if (Has(field))
            throw new InputException($"{new FieldName(field.Name)} cannot apply {FieldText.Marked(reason)}");
    }

    /// <summary>As <see cref="Refuse"/>, for each of the fields.</summary>
    public void RefuseAny(IEnumerable<JobField> fields, string reason)
    {
        foreach (JobField field in fields)
            Refuse(field, reason);
    }

    /// <summary>A path of the user's, such that it can be opened from the current folder.</summary>
    internal string PathOf(string path) => Directory is null ? path : Path.Combine(Directory, path);

    /// <summary>A message that begins with a path, with that path as the user wrote it.</summary>
    internal FieldText WithUsersPath(FieldText text)
    {
        if (Directory is null)
            return text;
        bool endsInSeparator = Path.EndsInDirectorySeparator(Directory);
        return text.WithoutPrefix(endsInSeparator ? Directory : Directory + Path.DirectorySeparatorChar);
    }
}
