namespace NetResilience.Analyses.Work;

/// <summary>
/// Working objects that finished tasks have given back, for later ones. It holds no more than were ever in use at
/// once. Thread-safe.
/// </summary>
internal sealed class IdleObjects
{
    private readonly Lock _lock = new();

    // The longest idle first.
    private readonly List<Loan> _idle = [];
    private int _lent;
    private int _mostLent;

    public Loan Borrow(object modelKey, object key, Func<object> create)
    {
        lock (_lock)
        {
            int index = _idle.FindLastIndex(loan => loan.ModelKey.Equals(modelKey) && loan.Key.Equals(key));
            if (index >= 0)
            {
                Loan found = _idle[index];
                _idle.RemoveAt(index);
                _lent++;
                return found;
            }

            if (_idle.Count > 0 && _idle.Count + _lent >= _mostLent)
                _idle.RemoveAt(0);
        }

        var made = new Loan(modelKey, key, create());
        lock (_lock)
        {
            _lent++;
            _mostLent = Math.Max(_mostLent, _lent);
        }

        return made;
    }

    /// <param name="isSound">False if its task failed or was cancelled; it is then dropped.</param>
    public void Return(Loan loan, bool isSound)
    {
        lock (_lock)
        {
            _lent--;
            if (isSound)
                _idle.Add(loan);
        }
    }

    public void Release(object modelKey)
    {
        lock (_lock)
            _idle.RemoveAll(loan => loan.ModelKey.Equals(modelKey));
    }

    public sealed record Loan(object ModelKey, object Key, object Value);
}
